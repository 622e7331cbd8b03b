// Rules prints the ARM instructions that the micro translator takes for a sentence.
//
//	rules ARM_PROGRAM RULES.bin CORPUS.tsv [RULES.bin CORPUS.tsv]...
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"dragoman/tools/internal/armcount"
	"dragoman/tools/internal/textio"
)

func main() {
	if len(os.Args) < 4 || len(os.Args)%2 != 0 {
		log.Fatal("usage: rules ARM_PROGRAM RULES.bin CORPUS.tsv ...")
	}
	for args := os.Args[2:]; len(args) > 0; args = args[2:] {
		if err := measure(os.Args[1], args[0], args[1]); err != nil {
			log.Fatal(err)
		}
	}
}

func measure(program, file, path string) error {
	corpus, err := textio.ReadCorpus(path, "", "")
	if err != nil {
		return err
	}
	text := strings.Join(corpus.Sources(), "\n")
	start, err := armcount.Run(context.Background(), strings.NewReader(text), program, file)
	if err != nil {
		return err
	}
	work, err := armcount.Run(context.Background(), strings.NewReader(text), program, file, "translate")
	if err != nil {
		return err
	}
	work.Subtract(start)
	sentences, words := int64(len(corpus.Pairs)), int64(len(strings.Fields(text)))
	fmt.Printf("%s: %d ARM instructions a sentence, %d a word, %d to start\n", file, work.Total/sentences, work.Total/words, start.Total)
	for _, name := range work.Top(5) {
		fmt.Printf("\t%2d%% %s\n", 100*work.ByFunction[name]/work.Total, name)
	}
	return nil
}
