package port

import "go.bug.st/serial"

// open needs no lock, since Windows gives a COM port to one process only.
func (d device) open() (Conn, error) {
	line, err := serial.Open(d.path, &d.line)
	return libraryConn{line}, err
}
