package run

import (
	"context"
	"errors"

	"github.com/cachebed/cachebed/analysis/sequence"
	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/sample"
)

// sampleEvents is the most events that a sample simulates. A limit on wall time would not repeat exactly.
const sampleEvents = 2_000_000

// Sample simulates the first replication until enough transactions have committed after the warm-up, and returns two of them.
func (j *Job) Sample(ctx context.Context) (sequence.Sample, error) {
	var recorder *sample.Recorder
	events := 0
	err := j.Each(func(m *model.Model) error {
		var clock emulation.Virtual
		recorder = sample.NewRecorder(&clock, m.Warmup)
		newPart(m, &clock, recorder).startAllNodes()
		for events < sampleEvents && !recorder.Full() && clock.Step(m.End) {
			if events++; events%eventsPerPart == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
		return ErrEnough
	})
	if err != nil {
		return sequence.Sample{}, err
	}
	chosen, ok := recorder.Sample()
	chosen.Events = events
	if !ok {
		return chosen, errors.New("no transaction committed in a short simulation")
	}
	return chosen, nil
}
