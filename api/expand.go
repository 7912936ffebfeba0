package api

import (
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"

	"github.com/cachebed/cachebed/api/internal/field"
	"github.com/cachebed/cachebed/api/internal/validate"
	"github.com/cachebed/cachebed/api/v1alpha1"
)

// Point is one trial of an experiment.
type Point struct {
	// Name is a DNS label that depends only on the experiment's name and sweep.
	Name string
	// Parameters gives the value of each swept path. It is never nil.
	Parameters map[string]apiextensionsv1.JSON
	// Setup is resolved, as by [Resolve].
	Setup v1alpha1.Setup
}

// Expand returns a valid trial for every combination in an experiment's sweep,
// or the first mistake in it or in its claims. The paths vary in alphabetical
// order, the last one fastest, and each takes its values in the order given.
func Expand(experiment string, spec v1alpha1.ExperimentSpec, defaultMode v1alpha1.Mode) ([]Point, error) {
	points, err := expand(experiment, spec, defaultMode, nil)
	if err != nil {
		return nil, err.Under("spec")
	}
	return points, nil
}

func expand(experiment string, spec v1alpha1.ExperimentSpec, defaultMode v1alpha1.Mode, fixed []axis) ([]Point, *field.Error) {
	if err := validate.Judging(spec.Judging); err != nil {
		return nil, err
	}
	axes, err := newAxes(spec.Sweep, fixed)
	if err != nil {
		return nil, err
	}
	names := namer{experiment: experiment, taken: map[string]bool{}}
	var points []Point
	for c, more := newCombination(axes), true; more; more = c.next() {
		setup, err := c.resolve(spec.Setup, defaultMode)
		if err != nil {
			return nil, err
		}
		points = append(points, Point{names.name(c), c.parameters(), *setup})
	}
	if err := checkClaims(spec.Expect, points); err != nil {
		return nil, err
	}
	return points, nil
}

// combination picks one value of each axis.
type combination []pick

type pick struct {
	axis

	index int
}

func (p pick) value() axisValue { return p.values[p.index] }

func newCombination(axes []axis) combination {
	c := make(combination, len(axes))
	for i, a := range axes {
		c[i].axis = a
	}
	return c
}

// next moves to the following combination, and reports whether there is one.
func (c combination) next() bool {
	for i := range slices.Backward(c) {
		if c[i].index++; c[i].index < len(c[i].values) {
			return true
		}
		c[i].index = 0
	}
	return false
}

func (c combination) parameters() map[string]apiextensionsv1.JSON {
	parameters := map[string]apiextensionsv1.JSON{}
	for _, p := range c {
		if !p.fixed {
			parameters[p.name] = apiextensionsv1.JSON{Raw: slices.Clone(p.value().raw)}
		}
	}
	return parameters
}

// resolve applies the preset before the paths, which may lead into its lists.
func (c combination) resolve(given v1alpha1.Setup, defaultMode v1alpha1.Mode) (*v1alpha1.Setup, *field.Error) {
	for _, p := range c {
		if p.name == "preset" {
			given.Preset = p.value().Text
		}
	}
	setup, err := withPreset(given)
	if err != nil {
		return nil, c.explain(err)
	}
	for _, p := range c {
		if err := p.path.Set(setup, p.value().raw); err != nil {
			return nil, err.Under(p.source())
		}
	}
	yieldToTrace(setup, given, c)
	yieldToControlSize(setup, given, c)
	if err := finish(setup, defaultMode); err != nil {
		return nil, c.explain(err)
	}
	return setup, nil
}

// explain points a mistake at the swept values that caused it.
func (c combination) explain(err *field.Error) *field.Error {
	var causes []string
	for _, p := range c {
		if !p.fixed && len(err.Also) > 0 && (p.name == "preset" || slices.Contains(err.Also, p.name)) && p.value().Text != "" {
			causes = append(causes, p.name+"="+field.Key(p.value().Text))
		}
	}
	if len(causes) > 0 {
		err.Message += " (in the trial with " + strings.Join(causes, ", ") + ")"
	}
	return err.Rename(c.sourceOf)
}

// sourceOf returns where the value of a field was written.
func (c combination) sourceOf(path string) string {
	for _, p := range slices.Backward(c) {
		rest, within := field.Cut(path, p.name)
		if _, written := p.value().Find(rest); !within || !written && p.path.Merges() {
			continue
		}
		if p.fixed {
			break
		}
		return field.Join(field.Index(p.source(), p.index), rest)
	}
	return path
}
