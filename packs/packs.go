// Package packs holds the sources of the language packs. Programs embed only
// each language's own data, from which they learn how to treat its text.
package packs

import "embed"

// Languages holds PACK/CODE/language.toml and the tables beside it, for every pack.
//
//go:embed */*/language.toml */*/numbers.tsv */*/spelling.tsv
//go:embed */*/phones.tsv */*/letters.tsv */*/lexicon.tsv */*/examples.tsv
var Languages embed.FS
