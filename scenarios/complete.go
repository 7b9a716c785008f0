package scenarios

import (
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
	"github.com/vidsim/vidsim/scenarios/internal/schema"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// Schema returns the JSON Schema of scenario files. It knows no Extensions.
func Schema() string { return schema.Text }

// CompleteSetting returns the ways to go on with an entry of Options.Set that has
// been typed in part. Those that are not yet whole end in "." or "=".
func CompleteSetting(nameOrPath, typed string) []string {
	return spec.CompleteSetting(nameOrPath, typed)
}

// KeepWords returns the words that RunOptions.Keep may hold.
func KeepWords() []string { return campaign.KeepWords() }
