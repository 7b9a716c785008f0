package document

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
)

// slips are the usual ways to break TOML's syntax, matched against the line at fault.
var slips = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`[“”‘’„]`), "use straight quotes, not curly ones"},
	{regexp.MustCompile(`[\x{a0}\x{2000}-\x{200b}\x{202f}\x{3000}\x{feff}]`), "the line has an invisible or non-breaking space; type it again"},
	{regexp.MustCompile(`"[^"]*\\`), "write a Windows path with forward slashes, or in single quotes"},
	{regexp.MustCompile(`=\s*\d+,\d`), "a comma could mark decimals or thousands; use a point for decimals, and nothing for thousands"},
	{regexp.MustCompile(`=\s*(True|TRUE|False|FALSE)\b`), "write true and false in lower case"},
	{regexp.MustCompile(`=\s*\.\d+\s*($|[,}#])`), "write a digit before the point"},
	{regexp.MustCompile(`=[\s\[]*([\d.]+\s*[\pL%/]|[^\PLtf]|t[^r]|f[^a])`), `text and units go in quotes, as in rate = "2Mbps"`},
	{regexp.MustCompile(`^[^"'=]*[^\s\w"'=.\[\]:;,}-][^"'=]*(=|\]$)`), "a name with characters other than A-Z, a-z, 0-9, - and _ goes in quotes"},
}

// halfCharacter is where go-toml shows the first byte of a character as if it were all of it.
var halfCharacter = regexp.MustCompile(`:? U\+00[89A-F][0-9A-F]( '.')?`)

func (p *parser) syntaxProblem(text []byte, err error) Problem {
	offset := len(text)
	var syntax *unstable.ParserError
	if errors.As(err, &syntax) && cap(syntax.Highlight) > 0 {
		// The highlight is a slice of the text, so its capacity tells where it starts.
		offset = min(offset, max(0, cap(text)-cap(syntax.Highlight)))
	}
	offset = min(offset, len(bytes.TrimRight(text, " \t\n")))
	line, _, _ := bytes.Cut(text[bytes.LastIndexByte(text[:offset], '\n')+1:], []byte("\n"))
	line = bytes.Trim(line[:min(len(line), maxText)], " \t")
	problem := mistake(p.place(offset), nil, "`%.80s` is not valid TOML: %s", printable(string(line)), printable(halfCharacter.ReplaceAllString(err.Error(), "")))
	if bytes.IndexByte(line, 0) >= 0 || bytes.HasPrefix(line, []byte("YUV4MPEG")) {
		problem.Message += "; this is not a scenario file; give a clip with --video"
		return problem
	}
	if p.damaged && bytes.ContainsRune(line, utf8.RuneError) {
		problem.Message += "; save the file as UTF-8"
		return problem
	}
	for _, slip := range slips {
		if slip.pattern.Match(line) {
			problem.Message += "; " + slip.advice
			break
		}
	}
	return problem
}

// printable keeps a message on one line, and control codes off the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r >= 0x7f && r < 0xa0 {
			return ' '
		}
		return r
	}, text)
}
