package video

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// An Encoder codes frames, numbered from 0, for the least expected distortion
// at the receiver.
type Encoder struct {
	layout     h263.Layout
	codec      *h263.Encoder
	window     *rope.Window
	quantizers quantizers
	candidates *candidates
	repeats    repeats
	solver     optimize.Solver
	problem    optimize.Problem
	frames     int

	plan  Plan
	modes []h263.Mode
	loss  []float64
}

// GOBs returns how many GOBs a picture of the given size has, or why the codec
// cannot take that size.
func GOBs(size picture.Size) (int, error) {
	layout, err := h263.NewLayout(size)
	return layout.GOBs, err
}

// NewEncoder returns an encoder of H.263 pictures.
func NewEncoder(size picture.Size, rate picture.FrameRate, coding Coding) (*Encoder, error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return nil, err
	}
	codec := h263.NewEncoder(h263.Config{Layout: layout, FrameRate: rate, HalfPixel: coding.HalfPixel})
	return &Encoder{
		layout: layout, codec: codec, window: rope.NewWindow(layout),
		quantizers: newQuantizers(coding), candidates: newCandidates(layout, codec),
		plan:  Plan{GOBs: make([]GOB, layout.GOBs)},
		modes: make([]h263.Mode, layout.Columns*layout.Rows), loss: make([]float64, layout.GOBs),
	}, nil
}

// SetLoss revises the probability that the receiver will lack a GOB of an unsettled frame.
func (e *Encoder) SetLoss(frame, gob int, loss float64) { e.window.SetLoss(frame, gob, loss) }

// Settle says that nothing more will be learned of the frames up to and
// including the given one, so that their memory can be reused.
func (e *Encoder) Settle(frame int) { e.window.Settle(frame) }

// Encode codes the next frame, which must be padded, and plans how to send it.
func (e *Encoder) Encode(source *picture.Picture, r *Request) *Plan {
	e.codec.Begin(source, e.quantizers.typical())
	e.repeats.offer(e.window, r, e.candidates.perPixel)
	solution := e.solve(source, r)
	if e.repeats.withdrawRefused(e.window, r, solution.Choices) {
		solution = e.solve(source, r)
	}
	e.plan.Repeats = e.repeats.decide(e.plan.Repeats[:0], e.window, r, solution.Choices)
	e.plan.Distortion, e.plan.OverBudget = solution.Distortion, solution.OverBudget
	e.code(source, solution.Choices[len(r.Repeats):])
	e.quantizers.follow(e.plan.Quantizer, e.underspent(r))
	return &e.plan
}

func (e *Encoder) solve(source *picture.Picture, r *Request) *optimize.Plan {
	e.candidates.build(source, e.window.Latest(), &e.quantizers, e.frames == 0)
	stages := e.problem.Stages[:0]
	stages = append(stages, e.repeats.stages...)
	for gob, stage := range e.candidates.stages {
		stage.Ready, stage.Due = r.Slots[gob].Ready, r.Slots[gob].Due
		stages = append(stages, stage)
	}
	e.problem = optimize.Problem{Stages: stages, Transports: r.Transports, Free: r.Free, FinishBy: r.FinishBy, Goal: r.Goal}
	return e.solver.Solve(&e.problem)
}

// code writes the chosen candidates, and adds the frame to the estimate.
func (e *Encoder) code(source *picture.Picture, choices []optimize.Choice) {
	var blocks [h263.Intra + 1]int
	quantizerSum, coded := 0, 0
	for gob, choice := range choices {
		r := e.candidates.recipes[gob][choice.Candidate]
		first, end := e.layout.Blocks(gob)
		modes := e.modes[first:end]
		copy(modes, r.modes)
		out := &e.plan.GOBs[gob]
		*out = GOB{Data: e.codec.Encode(out.Data[:0], gob, r.quantizer, modes), Transport: choice.Transport, Loss: choice.Loss}
		e.loss[gob] = choice.Loss

		skippedBefore := blocks[h263.Skip]
		for _, mode := range modes {
			blocks[mode]++
		}
		if blocks[h263.Skip]-skippedBefore < len(modes) {
			quantizerSum, coded = quantizerSum+r.quantizer, coded+1
		}
	}
	e.plan.IntraBlocks, e.plan.InterBlocks, e.plan.SkippedBlocks = blocks[h263.Intra], blocks[h263.Inter], blocks[h263.Skip]
	e.plan.Quantizer = math.NaN()
	if coded > 0 {
		e.plan.Quantizer = float64(quantizerSum) / float64(coded)
	}
	e.window.Add(source, e.codec.Reconstruction(), e.modes, e.codec.Vectors(), e.loss)
	e.plan.ExpectedMSE = e.window.Latest().ExpectedMSE()
	e.frames++
}

// underspent reports whether the frame took less than half the time it had.
func (e *Encoder) underspent(r *Request) bool {
	used := sim.Time(0)
	for _, gob := range e.plan.GOBs {
		used += r.Transports[gob.Transport].Load(sim.Size(len(gob.Data))).Time
	}
	return 2*used < r.FinishBy-max(r.Free, r.Slots[0].Ready)
}
