package mfcc

// The ARMv5TE twins of applyWindowGo, transformGo and powerSpectrumGo.

//go:noescape
func applyWindow(data *[points]complex32, samples *[WindowLength]int32, taper *[WindowLength]int16, reversed *[points]uint8)

//go:noescape
func transform(data *[points]complex32, twiddle *[points][2]int16)

//go:noescape
func powerSpectrum(power *[points]int64, data *[points]complex32, twiddle *[points][2]int16)
