package campaign

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// longestName leaves room for a number and an ending within the usual 255 bytes.
const longestName = 120

// Windows keeps these names for devices, whatever their ending.
var deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)($|\.)`)

// FileName makes of any text one file name that needs no quotes in a shell,
// and is neither hidden nor taken for an option.
func FileName(text string) string {
	var name strings.Builder
	for _, r := range strings.ReplaceAll(text, "%", "pct") {
		if name.Len() >= longestName {
			break
		}
		isPunctuation := strings.ContainsRune("-.=+", r) && name.Len() > 0
		if !isPunctuation && !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = '_'
		}
		name.WriteRune(r)
	}
	safe := name.String()
	if safe == "" || deviceName.MatchString(safe) {
		safe = "_" + safe
	}
	if strings.HasSuffix(safe, ".") {
		safe += "_"
	}
	return safe
}

// distinctFileNames gives each text a name of its own, even where file names
// ignore case. Texts that are already fit to be names have first claim.
func distinctFileNames(texts []string) []string {
	names := make([]string, len(texts))
	taken := map[string]bool{}
	claim := func(i int, name string) bool {
		key := strings.ToLower(strings.ToUpper(name))
		if !taken[key] {
			taken[key], names[i] = true, name
		}
		return names[i] != ""
	}
	for i, text := range texts {
		if FileName(text) == text {
			claim(i, text)
		}
	}
	tried := map[string]int{}
	for i, text := range texts {
		base := FileName(text)
		for name := base; names[i] == "" && !claim(i, name); {
			tried[base]++
			name = fmt.Sprintf("%s_%d", base, tried[base]+1)
		}
	}
	return names
}

// caseFolders names each case by its variant, and the last key and the value of each swept path.
func caseFolders(cases []spec.Case) []string {
	texts := make([]string, len(cases))
	for i, c := range cases {
		texts[i] = c.Variant
		for _, setting := range c.Point {
			texts[i] += "_" + setting.Path[strings.LastIndex(setting.Path, ".")+1:] + "=" + setting.Text
		}
	}
	return distinctFileNames(texts)
}
