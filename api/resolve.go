// Package api turns Experiments into the trials they ask for. It reads their
// files, applies presets, expands sweeps and validates the outcome. The command
// line and the operator both use it, so they refuse the same mistakes in the
// same words.
package api

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"

	"github.com/cachebed/cachebed/api/internal/field"
	"github.com/cachebed/cachebed/api/internal/presets"
	"github.com/cachebed/cachebed/api/internal/schema"
	"github.com/cachebed/cachebed/api/internal/validate"
	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/protocols"
)

const defaultPreset = "franklin97/hotcold"

// Preset is a published system and workload.
type Preset struct {
	// Name is the value of spec.preset.
	Name string `json:"name"`
	// Description says in one line what the workload does.
	Description string `json:"description"`
	// Source names the publication that the values come from.
	Source string `json:"source"`
	// Setup has every value but the mode.
	Setup v1alpha1.Setup `json:"spec"`
}

// Presets returns every preset, sorted by name.
func Presets() []Preset {
	var all []Preset
	for _, p := range presets.All() {
		all = append(all, Preset{p.Name, p.Description, p.Source, *setupOf(p)})
	}
	return all
}

// setupOf returns a copy of a preset's values, without the options of protocols that this program lacks.
func setupOf(p presets.Preset) *v1alpha1.Setup {
	setup, known := p.Setup.DeepCopy(), optionNames()
	setup.Preset = p.Name
	maps.DeleteFunc(setup.Options, func(name string, _ apiextensionsv1.JSON) bool { return !slices.Contains(known, name) })
	return setup
}

// Resolve fills in what a setup leaves out, from its preset, and validates it.
// In the result only the trace, the header of a page's message and the overrides of groups and
// regions can be unset, and the options are exactly those of the protocol. Resolving it again changes nothing.
func Resolve(setup v1alpha1.Setup, defaultMode v1alpha1.Mode) (v1alpha1.Setup, error) {
	resolved, err := withPreset(setup)
	if err == nil {
		yieldToTrace(resolved, setup, nil)
		yieldToControlSize(resolved, setup, nil)
		err = finish(resolved, defaultMode)
	}
	if err != nil {
		return v1alpha1.Setup{}, err.Under("spec")
	}
	return *resolved, nil
}

// withPreset returns a copy of a setup laid over its preset.
func withPreset(setup v1alpha1.Setup) (*v1alpha1.Setup, *field.Error) {
	preset, found := presets.Lookup(canonicalName("preset", cmp.Or(setup.Preset, defaultPreset)))
	if !found {
		var names []string
		for _, p := range presets.All() {
			names = append(names, p.Name)
		}
		return nil, validate.Unknown("preset", setup.Preset, names)
	}
	merged := setupOf(preset)
	if writtenByFirstRelease(&setup) {
		dropLaterChoices(merged)
	}
	schema.Overlay(merged, *setup.DeepCopy())
	merged.Preset = preset.Name
	return merged, nil
}

// yieldToControlSize drops the preset's header for messages with pages if the user
// gives only the size of a control message, which then sets both.
func yieldToControlSize(merged *v1alpha1.Setup, given v1alpha1.Setup, c combination) {
	control := given.Network.ControlMessageSize != nil || c.sets("network.controlMessageSize")
	header := given.Network.PageMessageHeaderSize != nil || c.sets("network.pageMessageHeaderSize")
	if control && !header {
		merged.Network.PageMessageHeaderSize = nil
	}
}

// finish settles what no preset does, and validates the setup.
func finish(setup *v1alpha1.Setup, defaultMode v1alpha1.Mode) *field.Error {
	setup.Mode = v1alpha1.Mode(canonicalName("mode", string(cmp.Or(setup.Mode, defaultMode))))
	protocol, ok := protocols.Lookup(canonicalName("protocol", setup.Protocol))
	if !ok {
		var names []string
		for _, known := range protocols.All() {
			names = append(names, known.Name)
		}
		return validate.Unknown("protocol", setup.Protocol, names)
	}
	setup.Protocol = protocol.Name
	return cmp.Or(resolveOptions(setup, protocol), validate.Setup(setup), validate.Abilities(setup, protocol))
}

// canonicalName returns the usual spelling of the text at a path. The names of
// protocols, presets and modes may be written in any case.
func canonicalName(path, text string) string {
	switch path {
	case "protocol", "preset":
		return strings.ToLower(text)
	case "mode":
		modes := []string{string(v1alpha1.Simulated), string(v1alpha1.Emulated)}
		if i := slices.IndexFunc(modes, func(mode string) bool { return strings.EqualFold(mode, text) }); i >= 0 {
			return modes[i]
		}
	}
	return text
}
