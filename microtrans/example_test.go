package microtrans_test

import (
	"fmt"
	"log"

	"dragoman/microtrans"
	"dragoman/rules"
)

func Example() {
	data, err := rules.Pack(&rules.Set{From: "spa", To: "eng", Rules: []rules.Rule{
		{Source: "me duele", Target: "it hurts me"},
		{Source: "me", Target: "me"},
		{Source: "duele la cabeza", Target: "the head hurts"},
		{Source: "hace {n} días", Target: "for {n} days"},
	}})
	if err != nil {
		log.Fatal(err)
	}
	table, err := rules.Open(data)
	if err != nil {
		log.Fatal(err)
	}
	result := microtrans.New(table).Translate([]byte("Me duele la cabeza hace 3 días, doctora."))
	fmt.Printf("%s\n", result.Text)
	for _, segment := range result.Segments {
		fmt.Printf("words %d to %d: %s\n", segment.First, segment.End, segment.Source)
	}
	// Output:
	// me the head hurts for 3 days [doctora]
	// words 0 to 1: me
	// words 1 to 4: duele la cabeza
	// words 4 to 7: hace {n} dias
	// words 7 to 8: doctora
}
