package validation

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// A row is a line of a kept CSV file, or the fields that tshark found in a packet.
type row map[string]string

// numbers returns each occurrence of a field.
func (r row) numbers(field string) (all []int64) {
	for text := range strings.FieldsFuncSeq(r[field], func(r rune) bool { return r == ',' }) {
		n, _ := strconv.ParseInt(text, 0, 64)
		all = append(all, n)
	}
	return all
}

// number returns a field, or -1 if it is absent.
func (r row) number(field string) int64 { return append(r.numbers(field), -1)[0] }

// flag reads a boolean, which versions of tshark spell differently.
func (r row) flag(field string) bool { return r[field] == "1" || r[field] == "True" }

func (r row) time(field string, unit sim.Time) sim.Time {
	value, _ := strconv.ParseFloat(r[field], 64)
	return sim.Time(math.Round(value * float64(unit)))
}

func readRows(t *testing.T, table []byte, separator rune) (rows []row) {
	t.Helper()
	reader := csv.NewReader(bytes.NewReader(table))
	reader.Comma = separator
	lines, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		r := row{}
		for i, name := range lines[0] {
			r[name] = line[i]
		}
		rows = append(rows, r)
	}
	return rows
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// decimal fails the test if a field is absent, or no finite number.
func (r row) decimal(t *testing.T, field string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(r[field], 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		t.Fatalf("%s is no number in %v", field, r)
	}
	return value
}

func readSheet(t *testing.T, path ...string) []row {
	t.Helper()
	return readRows(t, readFile(t, path...), ',')
}
