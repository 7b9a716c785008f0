package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/campaign"
	"github.com/vidsim/vidsim/scenarios/internal/slurm"
)

// mostDefaultShards is well within the size of array that Slurm allows by default.
const mostDefaultShards = 100

// SubmitOptions say how to run a scenario on a Slurm cluster.
type SubmitOptions struct {
	// Out, which is required, Overwrite and Keep are as in RunOptions.
	Out       string
	Overwrite Overwrite
	Keep      []string
	// Jobs, unless zero, is the number of cores that each shard asks for and uses.
	Jobs int
	// Command is the path of the vidsim command, which every node must see.
	Command string
	// Shards is the size of the job array; zero means one for each run, up to 100.
	Shards int
	// Sbatch holds options for sbatch, such as "--time=1:00:00".
	Sbatch []string
	// DryRun submits nothing and writes nothing.
	DryRun bool
	// Warn, unless nil, hears what sbatch says besides the jobs' IDs.
	Warn func(message string)
}

// A Submission is a job array of shards, and the merge that follows it.
type Submission struct {
	Shards           int
	ArrayID, MergeID string // empty in a dry run
	// Logs is the folder for the jobs' output.
	Logs string
	// Commands shows the calls of sbatch, with their scripts.
	Commands string
}

// Submit sends the campaign to Slurm, and does not wait for it.
func (s *Scenario) Submit(ctx context.Context, o SubmitOptions) (*Submission, error) {
	jobs, err := s.prepareJobs(o)
	if err != nil {
		return nil, &InputError{err}
	}
	submission := &Submission{Shards: jobs.Tasks, Logs: jobs.Logs, Commands: jobs.String()}
	if o.DryRun {
		return submission, nil
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if submission.ArrayID, submission.MergeID, err = jobs.Send(ctx, o.Warn); err == nil {
		return submission, nil
	}
	if submission.ArrayID != "" {
		err = fmt.Errorf("%w\nthe shards are submitted as job %s, but not their merge; when they have ended, merge %s", err, submission.ArrayID, o.Out)
	}
	return nil, err
}

// prepareJobs touches the output folder only when all else is in order.
func (s *Scenario) prepareJobs(o SubmitOptions) (*slurm.Submission, error) {
	if o.Out == "" || o.Command == "" || o.Shards < 0 {
		return nil, errors.New("submitting needs an output folder, the command's path, and a number of shards that is not negative")
	}
	out, err := filepath.Abs(o.Out)
	if err != nil {
		return nil, err
	}
	jobs := &slurm.Submission{
		Name: "vidsim-" + campaign.FileName(s.Name()), Logs: filepath.Join(out, "slurm"), Options: o.Sbatch,
		Tasks: cmp.Or(o.Shards, min(campaign.Pieces(s.spec), mostDefaultShards)),
	}
	if err = jobs.Check(); err == nil && !o.DryRun {
		err = slurm.Available()
	}
	if err != nil {
		return nil, err
	}
	o.Out = out
	scenario, err := campaign.Prepare(s.spec, s.campaignOptions(RunOptions{Jobs: o.Jobs, Out: out, Overwrite: o.Overwrite, Keep: o.Keep}), o.DryRun)
	if err != nil {
		return nil, err
	}
	o.writeCommands(jobs, scenario)
	if o.DryRun {
		return jobs, nil
	}
	return jobs, os.MkdirAll(jobs.Logs, 0o777)
}

func (o *SubmitOptions) writeCommands(jobs *slurm.Submission, scenario string) {
	cores := slurm.Cores
	if o.Jobs > 0 {
		cores, jobs.TaskOptions = slurm.Word(strconv.Itoa(o.Jobs)), []string{fmt.Sprint("--cpus-per-task=", o.Jobs)}
	}
	shard := slurm.TaskNumber + slurm.Word(fmt.Sprint("/", jobs.Tasks))
	jobs.Task = append(slurm.Text(o.Command, "run", scenario, "--out", o.Out), "--shard", shard, "--jobs", cores)
	jobs.Final = slurm.Text(o.Command, "merge", o.Out)
	if len(o.Keep) > 0 {
		jobs.Task = append(jobs.Task, slurm.Text("--keep", strings.Join(o.Keep, ","))...)
	}
	if o.Overwrite == OverwriteFiles {
		jobs.Task, jobs.Final = append(jobs.Task, "--overwrite"), append(jobs.Final, "--overwrite")
	}
}
