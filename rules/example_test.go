package rules_test

import (
	"fmt"
	"log"
	"os"

	"dragoman/rules"
)

func Example() {
	data, err := rules.Pack(&rules.Set{From: "spa", To: "eng", Rules: []rules.Rule{
		{Source: "¿Dónde está?", Target: "where is"},
		{Source: "agua", Target: "water"},
	}})
	if err != nil {
		log.Fatal(err)
	}
	table, err := rules.Open(data)
	if err != nil {
		log.Fatal(err)
	}

	token, _ := table.Token([]byte("agua"))
	if target, found, _ := table.Step(new(rules.Walk), token); found {
		fmt.Printf("%s\n", table.AppendTarget(nil, target))
	}

	set, err := table.Unpack()
	if err != nil {
		log.Fatal(err)
	}
	_ = set.WriteTSV(os.Stdout)
	// Output:
	// water
	// spa	eng
	// dónde está	where is
	// agua	water
}
