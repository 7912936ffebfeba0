package run

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/api"
	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/internal/pod/assignment"
	"github.com/cachebed/cachebed/node/internal/model"
)

func job(t *testing.T, spec string) *Job {
	t.Helper()
	var setup v1alpha1.Setup
	if err := yaml.UnmarshalStrict([]byte("{"+spec+"}"), &setup); err != nil {
		t.Fatal(err)
	}
	setup, err := api.Resolve(setup, v1alpha1.Simulated)
	if err != nil {
		t.Fatal(err)
	}
	return &Job{Trial: assignment.Trial{Name: "trial", Setup: setup}}
}

func TestTheResultAndTheHistoryAreTheSameHoweverItIsCheckedAndWritten(t *testing.T) {
	for _, spec := range []string{
		"protocol: cb-read, faults: [{type: Crash, nodes: [server-1], start: 100ms, duration: 10ms}], recovery: {sessionTimeout: 20ms}",
		"protocol: gms",
	} {
		spec += ", preset: ycsb/a, run: {warmup: 50ms, duration: 1s}"
		whole, streaming := job(t, spec), job(t, spec)
		want, wholeErr := whole.Pool(t.Context(), func(m *model.Model) (*Outcome, error) {
			o, err := whole.simulate(t.Context(), m, newWatchdog(), atTheEnd, nil)
			if err == nil {
				o.stream.finish()
			}
			return o, err
		})
		var repeated bytes.Buffer
		streaming.HistoryDir = t.TempDir()
		streaming.KeepHistory = func(_ int, _ bool, write func(io.Writer) error) {
			if err := write(&repeated); err != nil {
				t.Error(err)
			}
		}
		got, err := streaming.Simulate(t.Context())
		if err != nil || wholeErr != nil || !reflect.DeepEqual(got, want) || got.History.Transactions < 17_000 {
			t.Fatalf("%s: got %+v and %v, want %+v and %v, of over two windows of the checker", spec, got, err, want, wholeErr)
		}
		if kept, _ := os.ReadFile(filepath.Join(streaming.HistoryDir, "trial.json")); !bytes.Equal(kept, repeated.Bytes()) {
			t.Errorf("%s: the file has %d bytes, and the repeated run's history %d", spec, len(kept), repeated.Len())
		}
		checkFileAgrees(t, &repeated, want)
	}
}

func TestCommutingMethodsAreCheckedAsTheHistoryComes(t *testing.T) {
	const spec = `preset: dwiartanto06/hicon, protocol: smv, clients: 20, database: {pages: 20}, server: {objectUpdates: Packed},
		options: {updateFetches: update, readWriteConflicts: release, writeWriteConflicts: release},
		faults: [{type: Crash, nodes: [server-1], meanInterval: 100s, duration: 3s}], run: {warmup: 0s, duration: 500s}`
	check := func(when checking) *v1alpha1.Result {
		j := job(t, spec)
		result, err := j.Pool(t.Context(), func(m *model.Model) (*Outcome, error) {
			o, err := j.simulate(t.Context(), m, newWatchdog(), when, nil)
			if err == nil && (when == asItComes && o.stream.whole != nil || !o.stream.finish()) {
				t.Fatal("the check needed the whole history")
			}
			return o, err
		})
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	got, want := check(asItComes), check(atTheEnd)
	if !reflect.DeepEqual(got, want) || got.History.Verdict != string(history.SemanticallySerializable) || got.History.Transactions < 17_000 {
		t.Errorf("got %+v, want %+v, a pass of over two windows of the checker", got.History, want.History)
	}
}

func checkFileAgrees(t *testing.T, text io.Reader, want *v1alpha1.Result) {
	t.Helper()
	file, err := history.Read(text)
	if err != nil {
		t.Fatal(err)
	}
	if got := file.Analyze(history.Serializable, 0); string(got.Strongest) != want.History.Strongest || int64(got.Transactions) != want.History.Transactions {
		t.Errorf("the file has %d transactions that are %s, want %+v", got.Transactions, got.Strongest, want.History)
	}
}

// fullDisk takes no bytes.
type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestTheHistoryIsWrittenBeforeTheRunEnds(t *testing.T) {
	j := job(t, "preset: ycsb/a, run: {duration: 1000h}")
	err := j.Each(func(m *model.Model) error {
		_, err := j.simulate(t.Context(), m, newWatchdog(), notAgain, fullDisk{})
		return err
	})
	if !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
}
