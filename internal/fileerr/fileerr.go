// Package fileerr starts errors with the name of the user's file.
package fileerr

import (
	"fmt"
	"io/fs"
	"os"
)

// Name returns "name: cause", or nil for no error. The operation and path that
// package os adds are left out, since they would repeat the name or give a temporary one.
func Name(name string, err error) error {
	switch e := err.(type) { //nolint:errorlint // an error that wraps one of these has more to say
	case nil:
		return nil
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Write is Name for a file that could not be written.
func Write(name string, err error) error { return Name(name+": cannot write", err) }
