package packs

import _ "embed"

// DefaultName stands for the built-in pack in messages.
const DefaultName = "the built-in pack"

//go:embed acm-eng.pack
var built []byte

// Default returns the pack that is built in. The caller must not change it.
func Default() []byte { return built }
