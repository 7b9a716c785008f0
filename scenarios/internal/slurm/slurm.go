// Package slurm sends a job array to Slurm, and one more job to follow it.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

// A Word is one word of a shell command, quoted as need be.
type Word string

// What a task of the array knows of itself.
const (
	TaskNumber Word = `"$SLURM_ARRAY_TASK_ID"`
	Cores      Word = `"${SLURM_CPUS_ON_NODE:-1}"`
)

var plain = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Text makes words that the shell takes as they are.
func Text(texts ...string) []Word {
	words := make([]Word, len(texts))
	for i, text := range texts {
		if !plain.MatchString(text) {
			text = "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
		}
		words[i] = Word(text)
	}
	return words
}

func join(words []Word) string {
	var line strings.Builder
	for _, word := range words {
		line.WriteString(" " + string(word))
	}
	return line.String()
}

// A Submission is an array of tasks, numbered from 1, and a final job that
// starts when they have all ended, well or not.
type Submission struct {
	Name string
	// Logs is the absolute path of a folder, which must exist when jobs start.
	Logs        string
	Tasks       int
	Task, Final []Word
	// TaskOptions go to sbatch for the array, and then Options for both jobs.
	TaskOptions, Options []string
}

// Check refuses what would undo the array.
func (s *Submission) Check() error {
	if strings.Contains(s.Logs, `\`) {
		// With a backslash in a log's path, sbatch does not fill in the task's number.
		return fmt.Errorf("%s has a backslash, so Slurm cannot write logs there; choose another folder", s.Logs)
	}
	if len(s.Options) > 0 && !strings.HasPrefix(s.Options[0], "-") {
		return fmt.Errorf("%q is no option of sbatch", s.Options[0])
	}
	for _, option := range s.Options {
		name, _, _ := strings.Cut(option, "=")
		// sbatch accepts any beginning of a name that is unique.
		shortens := func(full string) bool { return len(name) > len("--x") && strings.HasPrefix(full, name) }
		if strings.HasPrefix(name, "-a") || shortens("--array") || shortens("--wrap") {
			return fmt.Errorf("cannot pass %s to sbatch: vidsim makes the array and its script; set their number with --shards", name)
		}
	}
	return nil
}

type job struct {
	arguments []string
	command   []Word
}

// script has no #SBATCH lines, whose quoting is not the shell's.
func (j job) script() string { return "#!/bin/sh\nexec" + join(j.command) + "\n" }

func (s *Submission) common(name, log string) []string {
	return []string{"--parsable", "--job-name=" + name, "--output=" + strings.ReplaceAll(s.Logs, "%", "%%") + "/" + log}
}

func (s *Submission) array() job {
	return job{slices.Concat(s.common(s.Name, "%A-shard-%a.log"), []string{fmt.Sprintf("--array=1-%d", s.Tasks)}, s.TaskOptions, s.Options), s.Task}
}

// final puts its dependency last, so that one of the user's holds up only the array.
func (s *Submission) final(arrayID string) job {
	return job{slices.Concat(s.common(s.Name+"-merge", "%j-merge.log"), s.Options, []string{"--dependency=afterany:" + arrayID}), s.Final}
}

// String shows the two calls of sbatch as shell commands.
func (s *Submission) String() string {
	var calls []string
	for _, j := range []job{s.array(), s.final("ARRAY_JOB_ID")} {
		end := "END"
		for strings.Contains(j.script(), "\n"+end+"\n") {
			end += "_"
		}
		calls = append(calls, "sbatch"+join(Text(j.arguments...))+" <<'"+end+"'\n"+j.script()+end+"\n")
	}
	return strings.Join(calls, "\n")
}

// Available fails if there is no sbatch.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("there is no sbatch on the PATH; submit from a login node of a Slurm cluster")
	}
	return nil
}

// Send returns the IDs of the two jobs. If only the first was accepted, it
// returns that one with the error. Warn hears what sbatch says besides.
func (s *Submission) Send(ctx context.Context, warn func(string)) (arrayID, finalID string, err error) {
	if arrayID, err = s.array().send(ctx, warn); err == nil {
		finalID, err = s.final(arrayID).send(ctx, warn)
	}
	return arrayID, finalID, err
}

// With --parsable, sbatch prints the job's ID, and perhaps a semicolon and its cluster.
var idLine = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// jobID is empty if the output has none. A site's wrapper may print other lines around it.
func jobID(output []byte) string {
	if found := idLine.FindSubmatch(output); found != nil {
		return string(found[1])
	}
	return ""
}

func (j job) send(ctx context.Context, warn func(string)) (string, error) {
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", j.arguments...)
	command.Stdin, command.Stderr = strings.NewReader(j.script()), &complaints
	output, err := command.Output()
	said := strings.TrimSpace(complaints.String())
	id := jobID(output)
	if id == "" {
		if err == nil {
			err = errors.New("it gave no job ID")
		}
		return "", errors.New(strings.TrimSpace(fmt.Sprintf("sbatch failed: %v\n%s\n%s", err, said, output)))
	}
	if err != nil {
		// With --wait, its status is that of the job.
		said = strings.TrimSpace(fmt.Sprintf("%s\nsbatch of job %s ended with %v", said, id, err))
	}
	if said != "" {
		warn(said)
	}
	return id, nil
}
