// Package packaging holds the scripts and files behind `make install` and
// `make dist`, and the tests of what they produce. It has no Go code of its own.
package packaging
