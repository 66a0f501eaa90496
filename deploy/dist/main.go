// Command dist builds the release archives and their checksums: dist -version V -out FOLDER OS/ARCH...
// It is written in Go so that it needs no tar, zip or sha256sum of a particular kind.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// contents is what goes beside the binary.
var contents = []string{"README.md", "docs/*.md", "docs/*.png", "docs/services/*.md", "examples/bench/*.yaml"}

func main() {
	version := flag.String("version", "development", "the version")
	out := flag.String("out", "dist", "the folder to write")
	flag.Parse()
	if err := run(*version, *out, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func run(version, out string, platforms []string) error {
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		name, archive, err := build(version, platform)
		if err == nil {
			err = os.WriteFile(filepath.Join(out, name), archive, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, 0o644)
}

func build(version, platform string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "umbilical-dist-")
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = os.RemoveAll(stage) }()
	system, architecture, _ := strings.Cut(platform, "/")
	name = fmt.Sprintf("umbilical-%s-%s-%s", version, system, architecture)
	folder := filepath.Join(stage, name)
	if err := errors.Join(compile(version, system, architecture, folder), copyContents(folder)); err != nil {
		return "", nil, err
	}
	if system == "windows" {
		archive, err = zipOf(stage)
		return name + ".zip", archive, err
	}
	archive, err = tarballOf(stage)
	return name + ".tar.gz", archive, err
}

func compile(version, system, architecture, folder string) error {
	command := exec.Command("go", "build", "-trimpath",
		"-o", folder+string(filepath.Separator),
		"-ldflags", "-s -w -X github.com/umbilical-ccsds/umbilical/internal/system.stamp="+version,
		"./cmd/umbilical")
	command.Env = append(os.Environ(),
		"CGO_ENABLED=0", "GOOS="+system, "GOARCH="+strings.TrimSuffix(architecture, "v7"), "GOARM=7")
	command.Stderr = os.Stderr
	return command.Run()
}

func zipOf(folder string) ([]byte, error) {
	var archive bytes.Buffer
	zipped := zip.NewWriter(&archive)
	err := errors.Join(zipped.AddFS(os.DirFS(folder)), zipped.Close())
	return archive.Bytes(), err
}

func tarballOf(folder string) ([]byte, error) {
	var archive bytes.Buffer
	compressed := gzip.NewWriter(&archive)
	tarred := tar.NewWriter(compressed)
	err := errors.Join(tarred.AddFS(os.DirFS(folder)), tarred.Close(), compressed.Close())
	return archive.Bytes(), err
}

func copyContents(folder string) (failure error) {
	for _, pattern := range contents {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			data, err := os.ReadFile(path)
			to := filepath.Join(folder, path)
			failure = errors.Join(failure, err, os.MkdirAll(filepath.Dir(to), 0o755), os.WriteFile(to, data, 0o644))
		}
	}
	return failure
}
