package campaign

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// Prepare makes the checks of Run, claims the output folder for shards that
// start later, and leaves them a copy of the scenario, which later edits do not
// reach. It returns the copy's path. A rehearsal leaves the folder alone.
func Prepare(scenario *spec.Scenario, options Options, rehearsal bool) (string, error) {
	c, err := newCampaign(scenario, options)
	if err != nil {
		return "", OptionError{err}
	}
	sum := sha256.Sum256(scenario.Resolved)
	name := fmt.Sprintf("%s/submitted/%x.toml", folder.Private, sum[:8])
	path := filepath.Join(options.Out, filepath.FromSlash(name))
	if rehearsal {
		return path, nil
	}
	if err := c.openOutput(); err != nil {
		return "", err
	}
	defer c.out.close()
	return path, c.out.store.Put(name, scenario.Resolved)
}
