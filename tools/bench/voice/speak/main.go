// Command speak does the wearer's speaker's work and nothing else, so that its
// instructions can be counted. It says each line of standard input, reads at
// most BLOCKS blocks of each, and prints the number of samples.
//
//	speak PACK BLOCKS
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strconv"

	"dragoman/device"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: speak PACK BLOCKS")
	}
	blocks, err := strconv.Atoi(os.Args[2])
	check(err)
	pack, err := device.OpenPack(os.Args[1])
	check(err)
	speaker, err := pack.NewSpeaker(device.Wearer)
	check(err)
	block, total := make([]int16, 320), 0
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); speaker.Reset() {
		speaker.Say(lines.Bytes())
		for range blocks {
			n, err := speaker.Read(block)
			if errors.Is(err, io.EOF) {
				break
			}
			check(err)
			total += n
		}
	}
	fmt.Print(total)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
