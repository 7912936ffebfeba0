// Package presets holds the published systems and workloads, one to a file.
//
// A file's spec overrides that of the file that its base names, and it inherits
// the source. A file with a description is a preset, named after its path. One
// without is only a base.
package presets

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/cachebed/cachebed/api/internal/document"
	"github.com/cachebed/cachebed/api/internal/schema"
	"github.com/cachebed/cachebed/api/v1alpha1"
)

//go:embed *.yaml */*.yaml
var files embed.FS

// Preset is a file with its bases applied.
type Preset struct {
	Name        string         `json:"-"`
	Base        string         `json:"base,omitempty"`
	Description string         `json:"description,omitempty"`
	Source      string         `json:"source,omitempty"`
	Setup       v1alpha1.Setup `json:"spec"`
}

// loaders has a function for each file that could be a preset. Reading them all would take longer than many a trial.
var loaders = sync.OnceValue(func() map[string]func() Preset {
	paths, _ := fs.Glob(files, "*/*.yaml") // the pattern is well formed
	loaders := map[string]func() Preset{}
	for _, path := range paths {
		name := strings.TrimSuffix(path, ".yaml")
		loaders[name] = sync.OnceValue(func() Preset { return mustLoad(name) })
	}
	return loaders
})

// Lookup returns a preset by its name. Callers copy what they change.
func Lookup(name string) (preset Preset, found bool) {
	if load := loaders()[name]; load != nil {
		preset = load()
	}
	return preset, preset.Description != ""
}

// All returns the presets, sorted by name. Callers copy what they change.
func All() (all []Preset) {
	for _, name := range slices.Sorted(maps.Keys(loaders())) {
		if preset, found := Lookup(name); found {
			all = append(all, preset)
		}
	}
	return all
}

// mustLoad panics on a mistake, which any test of an embedded file finds.
func mustLoad(name string) Preset {
	text, err := files.ReadFile(name + ".yaml")
	if err != nil {
		panic(err)
	}
	preset := Preset{Name: name}
	value, mistake := document.ParseValue(text)
	if mistake == nil {
		mistake = schema.Decode(value, &preset)
	}
	if mistake != nil {
		panic(fmt.Sprintf("preset %s: %v", name, mistake))
	}
	if preset.Base != "" {
		base := mustLoad(preset.Base)
		schema.Overlay(&base.Setup, preset.Setup)
		preset.Setup, preset.Source = base.Setup, cmp.Or(preset.Source, base.Source)
	}
	return preset
}
