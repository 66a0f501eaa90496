package port

import (
	"io"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// maxUnsentBytes keeps a socket from queueing megabytes, behind which a telecommand would expire.
const maxUnsentBytes = 128 << 10

func limitUnsent(socket syscall.Conn) {
	_ = control(socket, func(fd int) error {
		return unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_NOTSENT_LOWAT, maxUnsentBytes)
	})
}

// keepToOwnGroups stops a socket from hearing the multicast groups that other sockets have joined on its port.
func keepToOwnGroups(socket syscall.Conn) {
	_ = control(socket, func(fd int) error {
		_ = unix.SetsockoptInt(fd, unix.IPPROTO_IPV6, unix.IPV6_MULTICAST_ALL, 0)
		return unix.SetsockoptInt(fd, unix.IPPROTO_IP, unix.IP_MULTICAST_ALL, 0)
	})
}

// count makes an ioctl that answers with a C int.
func count(fd int, request uint) (int, error) {
	n, err := unix.IoctlGetUint32(fd, request)
	return int(n), err
}

func socketOutput(socket syscall.Conn) (output Output, err error) {
	err = control(socket, func(fd int) (err error) {
		output.Unconfirmed, err = count(fd, unix.SIOCOUTQ)
		if err == nil && output.Unconfirmed > 0 {
			output.Unsent, err = count(fd, unix.SIOCOUTQNSD)
		}
		return err
	})
	return output, err
}

func socketInput(socket syscall.Conn) (input Input) {
	_ = control(socket, func(fd int) error {
		input.Unread, _ = count(fd, unix.SIOCINQ)
		info, err := unix.GetsockoptTCPInfo(fd, unix.IPPROTO_TCP, unix.TCP_INFO)
		if err == nil {
			input.Received = info.Bytes_received
		}
		events := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}
		ready, err := unix.Poll(events, 0)
		input.HungUp = ready > 0
		return err
	})
	return input
}

func terminalOutput(terminal *os.File) (output Output, err error) {
	err = control(terminal, func(fd int) (err error) {
		output.Unsent, err = count(fd, unix.TIOCOUTQ)
		return err
	})
	output.Unconfirmed = output.Unsent
	return output, err
}

func flushTerminal(terminal *os.File) error {
	return control(terminal, func(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCOFLUSH) })
}

// unreadInPipe returns how many bytes lie in out, if it is a pipe.
func unreadInPipe(out io.Writer) (unread int) {
	file, isFile := out.(*os.File)
	if !isFile {
		return 0
	}
	_ = control(file, func(fd int) error {
		var info unix.Stat_t
		err := unix.Fstat(fd, &info)
		if err == nil && info.Mode&unix.S_IFMT == unix.S_IFIFO {
			unread, err = count(fd, unix.TIOCINQ)
		}
		return err
	})
	return unread
}
