package port

import "errors"

// NewPseudoTerminal fails, since Windows has none that a serial library can open.
func NewPseudoTerminal() (far Conn, path string, err error) { return nil, "", errors.ErrUnsupported }
