package scenarios

import (
	"context"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
)

// MergeOptions say where and how to merge.
type MergeOptions struct {
	// Out is the folder for the results. If it is empty, a single folder is
	// merged in place, and several into out/NAME, whose results they replace.
	Out       string
	Overwrite Overwrite
	// Partial writes results even if runs are missing.
	Partial bool
	// Warn, unless nil, hears what a reader of the results should know.
	Warn func(message string)
}

// Merge writes the results of the shards stored in some folders, and returns
// them with the folder that they are in. Its error names the runs that are
// missing, or that belong to another campaign.
func Merge(ctx context.Context, folders []string, o MergeOptions) (summary *results.Summary, out string, err error) {
	summary, out, err = campaign.Merge(ctx, folders, campaign.MergeOptions{
		Out: o.Out, Overwrite: campaign.Overwrite(o.Overwrite), Partial: o.Partial, Warn: o.Warn,
	})
	return summary, out, markInput[campaign.OptionError](err)
}

// Report makes the page and charts of a result folder again from its stored
// runs, and returns the page's path.
func Report(folder string, overwrite Overwrite) (string, error) {
	page, err := campaign.Report(folder, overwrite == OverwriteFiles)
	return page, markInput[campaign.OptionError](err)
}

// Compare sets two result folders side by side.
func Compare(first, second string) (*results.Comparison, error) {
	comparison, err := campaign.Compare(first, second)
	return comparison, markInput[campaign.OptionError](err)
}
