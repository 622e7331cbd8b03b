package asrbuild

import (
	"dragoman/internal/asrfile"
	"dragoman/tools/internal/acoustic"
)

// A phoneSet has a bit for each phone.
type phoneSet uint64

func (s phoneSet) has(phone uint8) bool { return s>>phone&1 != 0 }
func (s *phoneSet) add(phone uint8)     { *s |= 1 << phone }

// A fanKey is all that decides the variants of a word's last phone.
type fanKey struct {
	phone, left uint8
	whole       bool // the phone is the whole word, and left is unused
	rights      phoneSet
}

// fan returns the number of a fan, which it makes if it is new.
func (g *graphBuilder) fan(key fanKey) uint32 {
	number, isNew := g.fans.add(key)
	if !isNew {
		return number
	}
	var models pool[uint32]
	var variants []asrfile.Variant
	for right := range uint8(g.file.Phones) {
		if !key.rights.has(right) {
			continue
		}
		var model uint32
		if key.whole {
			model = g.models.row(key.phone, g.lefts, right, acoustic.Single)
		} else {
			model = g.models.number(g.models.inContext(key.phone, key.left, right, acoustic.End))
		}
		v, isNew := models.add(model)
		if isNew {
			variants = append(variants, asrfile.Variant{Model: model})
		}
		variants[v].Before[right/32] |= 1 << (right % 32)
	}
	fan := asrfile.Fan{First: uint32(len(g.file.Variants)), Heads: uint8(len(variants)), Phone: g.context(key.phone)}
	if key.whole {
		fan.Whole = 1
	} else {
		variants, fan.Heads = g.shareFirstStates(variants)
	}
	fan.Count = uint8(len(variants))
	g.file.Fans, g.file.Variants = append(g.file.Fans, fan), append(g.file.Variants, variants...)
	return number
}

// shareFirstStates puts variants that agree on their first state behind a head
// that has only that state. Most paths die there, before they have fanned out.
func (g *graphBuilder) shareFirstStates(variants []asrfile.Variant) (all []asrfile.Variant, heads uint8) {
	var firsts pool[uint16]
	var groups [][]asrfile.Variant
	for _, v := range variants {
		group, isNew := firsts.add(g.models.hmms.items[v.Model].Senones[0])
		if isNew {
			groups = append(groups, nil)
		}
		groups[group] = append(groups[group], v)
	}
	all = make([]asrfile.Variant, len(groups))
	for i, group := range groups {
		if len(group) == 1 {
			all[i] = group[0]
			continue
		}
		first := firsts.items[i]
		head := g.models.number(asrfile.HMM{Senones: [3]uint16{first, first, first}})
		all[i] = asrfile.Variant{Model: head, Entry: 2, Child: uint8(len(all)), Children: uint8(len(group))}
		for _, v := range group {
			v.Entry = 1
			all = append(all, v)
		}
	}
	return all, uint8(len(groups))
}
