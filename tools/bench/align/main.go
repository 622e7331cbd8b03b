// Command align measures word alignment on the corpora whose links people made,
// and prints its tables of docs/benchmarks.md.
//
// Usage: align TEXT_DIR OUT_DIR aer|growth|links|boost|bleu...
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/linkfile"
)

const (
	hansards = "gold-hansards-fra-eng"
	czech    = "gold-ces-eng"
)

type bench struct {
	ctx       context.Context
	text, out string
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 4 {
		log.Fatal("usage: align TEXT_DIR OUT_DIR aer|growth|links|boost|bleu...")
	}
	b := bench{context.Background(), os.Args[1], os.Args[2]}
	parts := map[string]func(){"aer": b.aer, "growth": b.growth, "links": b.links, "boost": b.boost, "bleu": b.bleu}
	for _, name := range os.Args[3:] {
		if parts[name] == nil {
			log.Fatalf("there is no benchmark %q", name)
		}
		parts[name]()
		fmt.Println()
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// A goldCorpus is the three splits of a corpus.
type goldCorpus struct{ train, dev, test align.Labelled }

func (b bench) read(name string) goldCorpus {
	split := func(file string) align.Labelled {
		return must(linkfile.Format{Tokenized: true}.ReadLabelled(filepath.Join(b.text, name, file)))
	}
	return goldCorpus{split("train.tsv"), split("dev.tsv"), split("test.tsv")}
}

// all returns the splits end to end, test first.
func (c goldCorpus) all() align.Labelled {
	return align.Labelled{Pairs: slices.Concat(c.test.Pairs, c.dev.Pairs, c.train.Pairs), Gold: slices.Concat(c.test.Gold, c.dev.Gold, c.train.Gold)}
}

func (c goldCorpus) inTest(pair int) bool { return pair < len(c.test.Pairs) }

// score compares the first pairs' links with the test split's.
func (c goldCorpus) score(links [][]align.Link) align.Score {
	var s align.Score
	for pair, gold := range c.test.Gold {
		s.Add(links[pair], gold)
	}
	return s
}

func (b bench) aer() {
	fmt.Println("corpus\tmodel\tposterior\tintersection\tgrow-diag-final-and\tcpu_seconds")
	for _, name := range []string{hansards, czech} {
		for _, model := range []align.Model{align.Model1, align.HMM, align.Model3, align.Model4} {
			start := cpuSeconds()
			c := b.read(name)
			a := must(align.Train(b.ctx, c.all().Pairs, align.Options{Model: model}))
			links := a.AllLinks(align.Posterior)
			spent := cpuSeconds() - start
			fmt.Printf("%s\t%s\t%.1f\t%.1f\t%.1f\t%.1f\n", name, align.ModelNames[model], c.score(links).AER(),
				c.score(a.AllLinks(align.Intersection)).AER(), c.score(a.AllLinks(align.GrowDiagFinalAnd)).AER(), spent)
		}
	}
}

// growth times the default aligner on ever more short pairs. Sizes beyond the corpus repeat it.
func (b bench) growth() {
	fmt.Println("pairs\tcpu_seconds\tpeak_mb")
	pairs := must(linkfile.Format{}.ReadCorpus(filepath.Join(b.text, "tatoeba-spa-eng", "train.tsv"))).Keys
	for _, corpus := range [][]align.Pair{pairs[:2500], pairs, slices.Repeat(pairs, 10)} {
		start := cpuSeconds()
		must(align.Align(b.ctx, corpus, align.Options{}, align.Posterior))
		var usage syscall.Rusage
		must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		fmt.Printf("%d\t%.2f\t%d\n", len(corpus), cpuSeconds()-start, usage.Maxrss/1024)
	}
}

func (b bench) boost() {
	fmt.Println("labelled\tmethod\taer\tprecision\trecall")
	c := b.read(czech)
	for _, n := range []int{len(c.train.Pairs), 300} {
		labelled := align.Labelled{Pairs: c.train.Pairs[:n], Gold: c.train.Gold[:n]}
		result := must(align.Boost(b.ctx, slices.Concat(c.test.Pairs, c.train.Pairs[n:]), labelled, c.dev))
		for method, name := range align.MethodNames {
			s := c.score(result.Links[method])
			fmt.Printf("%d\t%s\t%.2f\t%.1f\t%.1f\n", n, name, s.AER(), s.Precision(), s.Recall())
		}
	}
}
