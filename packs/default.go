package packs

import "embed"

// DefaultName stands for the built-in pack in messages.
const DefaultName = "the built-in pack"

// The pattern also matches this file, so that the tree builds before the pack does.
//
//go:embed [ad][ce][mf]*.*[ok]
var built embed.FS

// Default returns the pack that is built in. The caller must not change it.
func Default() []byte {
	data, _ := built.ReadFile("acm-eng.pack")
	return data
}
