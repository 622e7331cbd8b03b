package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dragoman/tools/internal/asreval"
)

// answers are the corpus's words that answer each kind of question, by their English.
var answers = [][2]string{
	{"yesno", "yes no ok"},
	{"number", "zero one two three four five six seven eight nine"},
	{"place", "left right up down forward backward"},
}

// expected shows what leaning toward a kind of reply gains when the guest gives
// one, and what it costs when the guest says something else.
func (b *bench) expected(ctx context.Context) error {
	fmt.Println("\nheard right, %   replies of the kind: clips  unexpected  expected    other words: clips  unexpected  expected")
	for _, a := range answers {
		kind, words := a[0], strings.Fields(a[1])
		leaning, err := asreval.Run(ctx, b.guest, b.clips, asreval.Options{Expect: kind})
		if err != nil {
			return err
		}
		fmt.Printf("%-20s", kind)
		for _, ofKind := range []bool{true, false} {
			part := func(outcomes []asreval.Outcome) []asreval.Outcome {
				return slices.DeleteFunc(slices.Clone(outcomes), func(o asreval.Outcome) bool {
					english, _ := meaning(o.Clip)
					return slices.Contains(words, english) != ofKind
				})
			}
			fmt.Printf(" %22d %11.1f %9.1f", len(part(b.plain)), percentRight(part(b.plain)), percentRight(part(leaning)))
		}
		fmt.Println()
	}
	return nil
}
