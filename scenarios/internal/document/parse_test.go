package document

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func mustParse(t *testing.T, text string) *Value {
	t.Helper()
	root, problems := Parse("t.toml", []byte(text))
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	return root
}

func TestValuesKnowTheirLines(t *testing.T) {
	root := mustParse(t, "# one\na = 1\n[t.u]\nlist = [\n  { x = '''\n''' },\n  [\n true],\n]\n[[v]]\n[[v]]\nb.c = 2")
	for path, want := range map[string]int{"a": 2, "t.u": 3, "t.u.list": 4, "t.u.list.0.x": 5, "t.u.list.1.0": 8, "v.0": 10, "v.1": 11, "v.1.b.c": 12} {
		if got := root.At(strings.Split(path, ".")).Place.Line; got != want {
			t.Errorf("%s is on line %d, want %d", path, got, want)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const text = "# réseau\n\"caméra\" = \"20 µs\"\nb = 2"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, _ := e.NewEncoder().String(strings.ReplaceAll(text, "\n", end))
			if root := mustParse(t, saved); root.Short() != `{"caméra"="20 µs",b=2}` || root.Get("b").Place.Line != 3 {
				t.Errorf("%s with %q reads as %s", name, end, root.Short())
			}
		}
	}
	// A code page does no harm in a comment, and is not guessed anywhere else.
	saved, _ := charmap.Windows1252.NewEncoder().String(text)
	_, problems := Parse("t.toml", []byte(saved))
	if len(problems) != 2 || problems[0].Place.Line != 2 || !strings.Contains(problems[0].Message, "save the file as UTF-8") {
		t.Errorf("Windows-1252 gives %v", problems)
	}
}

func TestMistakesInTOML(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a = 1\nrate = 2Mbps\n", "t.toml:2: `rate = 2Mbps` is not valid TOML: "},
		{"rate = 2Mbps", `go in quotes`},
		{"kind = video", `go in quotes`},
		{"rate = 0,05", "use a point for decimals"},
		{"feedback = False", "lower case"},
		{"a = “x”", "straight quotes"},
		{"a\u00a0= 1", "non-breaking space"},
		{"a =\u00a01", "unexpected character at start of value; the line has an invisible"},
		{`source = "C:\Users\x.y4m"`, "forward slashes"},
		{"s{1..5} = 'host'", "a name with characters other than"},
		{"[flows.caméra]", "a name with characters other than"},
		{"a = 1\nb = [1,\n\n", "t.toml:2: "},
		{"YUV4MPEG2 W176 H144\n", "--video"},
		{"[a]\nx = 1\nx = 2\n[a]", "t.toml:3: a.x: is already defined at line 2; keep one of the two t.toml:4: a: is already defined at line 1"},
		{"a = " + strings.Repeat("[", 40) + strings.Repeat("]", 40), "nest deeper than the limit of 32"},
		{strings.Repeat("a.", 40) + "a = 1", "nest deeper than the limit of 32"},
		{"a = [" + strings.Repeat("1,", maxValues) + "]", "more than 200000 keys and values"},
		{strings.Repeat("#", MaxFileSize+1), "larger than the limit of 4 MiB"},
		{"a = 0." + strings.Repeat("1", maxText), "longer than the limit of 10000 bytes"},
		{strings.Repeat("k", maxText+1) + " = 1", "longer than the limit of 10000 bytes"},
	} {
		if _, problems := Parse("t.toml", []byte(c.text)); !strings.Contains(fmt.Sprint(problems), c.want) {
			t.Errorf("%.40q gives %v; want %q", c.text, problems, c.want)
		}
	}
}

// sameAsDecoder compares the tree, and its refusals, with go-toml's own decoder.
func sameAsDecoder(text string) error {
	var want map[string]any
	wantErr := toml.Unmarshal([]byte(text), &want)
	root, problems := Parse("t.toml", []byte(text))
	if (wantErr == nil) != (len(problems) == 0) {
		return fmt.Errorf("go-toml says %s, but Parse says %v", fmt.Sprint(wantErr), problems)
	}
	if wantErr != nil {
		return nil
	}
	var written map[string]any
	if err := toml.Unmarshal([]byte("v = "+root.toml()), &written); err != nil {
		return err
	}
	if len(want) > 0 && !reflect.DeepEqual(written["v"], want) {
		return fmt.Errorf("go-toml reads %v, but Parse reads %v", want, written["v"])
	}
	return nil
}

func TestTablesFollowTheRulesOfTOML(t *testing.T) {
	line := rapid.StringMatching(`\[[ab](\.[ab]){0,2}\]|\[\[[ab](\.[ab])?\]\]|[ab](\.[ab]){0,2} = (1|\[\]|\{\}|\[\{a = 1\}\]|\{[ab](\.a)? = 1, [ab](\.b)? = 2\})`)
	for range 20 {
		rapid.Check(t, func(t *rapid.T) {
			if err := sameAsDecoder(strings.Join(rapid.SliceOfN(line, 1, 5).Draw(t, "lines"), "\n")); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestScalarsFollowTheRulesOfTOML(t *testing.T) {
	for _, value := range strings.Fields(`0x1F 0o17 0b11 1_000 +5 -0 010 1__0 1_ 1e3 1_0.5 +1.5E-3 1. .5 inf -inf true True 'a\b' "\u00e9\t" "\q"`) {
		if err := sameAsDecoder("a = " + value); err != nil {
			t.Errorf("%s: %v", value, err)
		}
	}
}

func TestAnyTextSurvivesWriting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.String().Draw(t, "text")
		var fromTOML struct{ V string }
		var fromJSON string
		value := NewString(text, Place{})
		errTOML, errJSON := toml.Unmarshal([]byte("V = "+value.toml()), &fromTOML), json.Unmarshal(value.JSON(), &fromJSON)
		if errTOML != nil || errJSON != nil || fromTOML.V != text || fromJSON != text {
			t.Fatalf("comes back as %q, %v and %q, %v", fromTOML.V, errTOML, fromJSON, errJSON)
		}
		path := Path{Normal(text), "b"}
		if back, err := ParsePath(path.String()); err != nil || !reflect.DeepEqual(back, path) {
			t.Fatalf("the path %s comes back as %q, %v", path, back, err)
		}
	})
}

func TestSettings(t *testing.T) {
	for text, want := range map[string]string{
		"a.b=1Mbps":                       `a.b "1Mbps"`,
		" a . b = 0.05 ":                  `a.b 0.05`,
		"a=+1":                            `a 1`,
		"a={i}ms":                         `a "{i}ms"`,
		"a=true":                          `a true`,
		"a=inf":                           `a "inf"`,
		"a=x=1, y # z":                    `a "x=1, y # z"`,
		"a=1 # z":                         `a "1 # z"`,
		"a=2026-01-01":                    `a "2026-01-01"`,
		`a=C:\clips\a.y4m`:                `a "C:\\clips\\a.y4m"`,
		`a=""`:                            `a ""`,
		`a[0][1].b=["x,", 'y']`:           `a.0.1.b ["x,","y"]`,
		"a=[x, s{i},[1,2],]":              `a ["x","s{i}",[1,2]]`,
		`a={model=bernoulli,r.x=1,r.y=2}`: `a {"model":"bernoulli","r":{"x":1,"y":2}}`,
		`l."a.b=c".r=1`:                   `l."a.b=c".r 1`,
		"f.load{1..50}.r=1":               `f.load{1..50}.r 1`,
		"a":                               "write PATH=VALUE",
		"a=":                              "there is no value",
		"a..b=1":                          "a path is keys joined by dots",
		"a[x]=1":                          "a path is keys joined by dots",
		"a=[1,2":                          `the value ends too soon; expected "," or "]"`,
		"a=[1,,2]":                        `expected a value at ",2]"`,
		"a=[1]]":                          `expected nothing more at "]"`,
		`a="x`:                            "expected a TOML string",
		"a={x}":                           "expected KEY=VALUE",
		"a={x=1,x=2}":                     "x is given twice",
		"a=" + strings.Repeat("[", 99):    "tables and lists nest deeper",
	} {
		edit, err := ParseSetting(text, Place{})
		if err == nil {
			if got := edit.Path.String() + " " + string(edit.Value.JSON()); got != want {
				t.Errorf("%s reads as %s; want %s", text, got, want)
			}
		} else if !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s gives %q; want %s", text, err, want)
		}
	}
}

func TestClosest(t *testing.T) {
	choices := []string{"rate", "delay", "deadline", "to", "on", "load{1..50}"}
	for word, want := range map[string]string{
		"rtae": "rate", "RATE": "rate", "dealy": "delay", "dedline": "deadline", "load": "load{1..50}", "laod17": "load{1..50}", "speed": "", "x": "",
	} {
		if got := Closest(word, choices); got != want {
			t.Errorf("%q suggests %q; want %q", word, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a = 1", "[a.b]\nc = [{d = 'x'}]\n[[e]]", "\xff\xfea\x00=\x001\x00", "a.b=[x,{y=1}]", "a = \"\xe9\"", "a={b=1,b.c=2}"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		root, problems := Parse("t.toml", []byte(text))
		if root == nil && len(problems) == 0 {
			t.Fatal("neither a tree nor a reason")
		}
		values := []*Value{root}
		if edit, err := ParseSetting(text, Place{}); err == nil {
			values = append(values, edit.Value)
		}
		for _, value := range values {
			if value == nil {
				continue
			}
			if !json.Valid(value.JSON()) || !utf8.Valid(value.JSON()) {
				t.Fatalf("%s is not JSON", value.JSON())
			}
			back, problems := Parse("t.toml", []byte("v = "+value.toml()))
			if len(problems) > 0 && !strings.Contains(problems[0].Message, "nest deeper") || back != nil && back.Get("v").toml() != value.toml() {
				t.Fatalf("%s does not come back: %v", value.toml(), problems)
			}
		}
	})
}

func TestAClipIsNotTakenForTextInAnotherEncoding(t *testing.T) {
	_, problems := Parse("film.mp4", []byte("\x00\x00\x00\x1cftypmp42\xdd\xb0\xff"))
	if len(problems) != 1 || !strings.HasSuffix(problems[0].Message, "give a clip with --video") {
		t.Errorf("got %v", problems)
	}
}
