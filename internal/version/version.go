// Package version holds the release number that both programs report.
package version

// Number is the release. The Makefile overrides it at link time.
var Number = "0.1.0"
