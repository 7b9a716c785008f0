//go:build linux || darwin

// Usage runs a command, and then prints a line of its wall time and processor
// time in nanoseconds and its peak memory in KiB. It is a small program of its
// own because Linux starts a child's peak memory at that of its parent.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

func main() {
	command := exec.Command(os.Args[1], os.Args[2:]...)
	command.Stdout, command.Stderr = os.Stderr, os.Stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	wall, state := time.Since(start), command.ProcessState
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS == "darwin" {
		peak /= 1024 // it counts bytes
	}
	fmt.Println(int64(wall), int64(state.UserTime()+state.SystemTime()), peak)
}
