// Package device is the headset: a language pack, and the conversation that runs on it.
//
// A Pack gives a Translator for each side, which takes samples while that side
// speaks and ends in a Result, and a Speaker for each side, which turns a Result
// into samples again. All their buffers are made once, at the start.
package device
