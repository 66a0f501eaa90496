// Command relay forwards TCP connections: relay LISTEN PEER.
// Tests kill it to cut a wire and leave both ends running.
package main

import (
	"io"
	"log"
	"net"
	"os"
)

func main() {
	listener, err := net.Listen("tcp", os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for {
		near, err := listener.Accept()
		if err != nil {
			log.Fatal(err)
		}
		go forward(near, os.Args[2])
	}
}

func forward(near net.Conn, peer string) {
	defer near.Close()
	far, err := net.Dial("tcp", peer)
	if err != nil {
		return
	}
	defer far.Close()
	go func() {
		_, _ = io.Copy(far, near)
		_ = far.Close()
	}()
	_, _ = io.Copy(near, far)
}
