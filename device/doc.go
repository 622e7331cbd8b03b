// Package device is the headset: a language pack, and the conversation that runs on it.
//
// A Pack gives a Translator for each side, which takes samples while that side
// speaks and ends in a Result, and a Speaker for each side, which turns a Result
// into samples again. All their buffers are made once, at the start.
//
// The conversation itself is in internal/conversation. internal/headset runs it on
// recordings or on the cards of internal/soundcard, for the run command.
package device
