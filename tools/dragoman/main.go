// Dragoman translates speech on a workstation, and makes the models, rules,
// packs and images that the headset runs.
package main

import (
	"os"

	"dragoman/internal/process"
	"dragoman/tools/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], process.Stdin, os.Stdout, os.Stderr))
}
