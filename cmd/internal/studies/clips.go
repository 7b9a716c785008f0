package main

import (
	"bufio"
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// clipFiles holds, by name, the QCIF y4m file of each clip that was found.
type clipFiles map[string]string

func (files clipFiles) lacking(s study) (missing []string) {
	for _, name := range s.clips() {
		if files[name] == "" {
			missing = append(missing, name)
		}
	}
	return missing
}

// prepareClips finds and scales all that the studies need, and says which it could not.
func (b bench) prepareClips(ctx context.Context, studies []study) clipFiles {
	users := map[string][]string{}
	for _, s := range studies {
		for _, name := range s.clips() {
			users[name] = append(users[name], s.Name)
		}
	}
	files := clipFiles{}
	for _, name := range slices.Sorted(maps.Keys(users)) {
		path, err := findClip(b.clipFolder, name)
		if err == nil && !isQCIF(path) {
			path, err = scaleToQCIF(ctx, path, filepath.Join(b.out, "clips", name+".y4m"))
		}
		if err != nil {
			fmt.Fprintf(b.log, "The clip %s is MISSING: %v\n  Without it, these cannot be done: %s\n", name, err, strings.Join(users[name], ", "))
			continue
		}
		files[name] = path
	}
	return files
}

// findClip returns the absolute path of the one file whose name begins with the
// clip's, in any case; or, among several, of the one that needs no scaling.
func findClip(folder, name string) (string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return "", fmt.Errorf("%w; name the folder with CLIPS=DIR", err)
	}
	var found, ready []string
	for _, entry := range entries {
		if !entry.IsDir() && strings.HasPrefix(strings.ToLower(entry.Name()), name) {
			path := filepath.Join(folder, entry.Name())
			if found = append(found, path); isQCIF(path) {
				ready = append(ready, path)
			}
		}
	}
	switch {
	case len(found) == 0:
		return "", fmt.Errorf("%s has no file %s*", folder, name)
	case len(found) == 1:
		return filepath.Abs(found[0])
	case len(ready) == 1:
		return filepath.Abs(ready[0])
	}
	return "", fmt.Errorf("it could be any of %s", strings.Join(found, ", "))
}

// isQCIF reports whether a file has the header of a y4m clip of 176x144.
func isQCIF(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	header, _ := bufio.NewReader(file).ReadSlice('\n') // whatever it holds, if there is no such line
	words := strings.Fields(string(header))
	return slices.Index(words, "YUV4MPEG2") == 0 && slices.Contains(words, "W176") && slices.Contains(words, "H144")
}

func scaleToQCIF(ctx context.Context, from, to string) (string, error) {
	to, err := filepath.Abs(to)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(to), 0o755)
	}
	if err != nil {
		return "", err
	}
	output, err := exec.CommandContext(ctx, "ffmpeg", "-v", "error", "-nostdin", "-y", "-i", from, "-map", "0:v:0",
		"-vf", "scale=176:144:flags=lanczos", "-vsync", "passthrough", "-pix_fmt", "yuv420p", to).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("ffmpeg could not scale %s to QCIF: %w: %s", from, err, strings.TrimSpace(string(output)))
	}
	return to, nil
}
