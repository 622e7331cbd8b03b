//go:build !unix

package command

func onAlarm(func()) (stop func()) { return func() {} }
