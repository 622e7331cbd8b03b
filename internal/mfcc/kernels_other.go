//go:build !arm

package mfcc

func applyWindow(data *[points]complex32, samples *[WindowLength]int32, taper *[WindowLength]int16, reversed *[points]uint8) {
	applyWindowGo(data, samples, taper, reversed)
}

func transform(data *[points]complex32, twiddle *[points][2]int16) { transformGo(data, twiddle) }

func powerSpectrum(power *[points]int64, data *[points]complex32, twiddle *[points][2]int16) {
	powerSpectrumGo(power, data, twiddle)
}
