// Package endtoend holds the tests of the main job: they run the two programs
// as a user does, the firmware on an emulated ARMv5TE core.
package endtoend
