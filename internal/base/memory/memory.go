// Package memory says how much memory the process uses, and how much it can have.
package memory

import (
	"math"
	"os"
	"path"
	"runtime/metrics"
	"strconv"
	"strings"

	"github.com/prometheus/procfs"
)

// InUse returns the bytes that Go cannot reuse yet.
func InUse() float64 {
	used, _ := read()
	return used
}

// read returns [InUse], and all that Go has mapped.
func read() (used, mapped float64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	total := samples[0].Value.Uint64()
	return float64(total - samples[1].Value.Uint64() - samples[2].Value.Uint64()), float64(total)
}

// Limit returns the least of what the machine, the control group and ulimit -v leave
// for Go, and names which that is. It is infinite on a system without /proc.
func Limit() (limit float64, source string) {
	limit = math.Inf(1)
	lower := func(to float64, by string) {
		if to < limit {
			limit, source = to, by
		}
	}
	used, mapped := read()
	proc, err := procfs.NewDefaultFS()
	if err != nil {
		return limit, source
	}
	self, err := proc.Self()
	if err != nil {
		return limit, source
	}
	if machine, err := proc.Meminfo(); err == nil && machine.MemAvailableBytes != nil {
		lower(used+float64(*machine.MemAvailableBytes), "the machine")
	}
	limits, limitsErr := self.Limits()
	if status, err := self.Stat(); err == nil && limitsErr == nil {
		// Go never gives addresses back, and a slice that grows does not fit the holes that it leaves.
		const usable = 0.5
		lower(usable*(float64(limits.AddressSpace)-(float64(status.VirtualMemory())-mapped)), "ulimit -v")
	}
	groups, _ := self.Cgroups() // there may be none
	for _, group := range groups {
		for dir := path.Clean("/" + group.Path); ; dir = path.Dir(dir) {
			if group.HierarchyID == 0 {
				lower(numberIn(path.Join("/sys/fs/cgroup", dir, "memory.max")), "its control group")
			} else if strings.Join(group.Controllers, ",") == "memory" {
				lower(numberIn(path.Join("/sys/fs/cgroup/memory", dir, "memory.limit_in_bytes")), "its control group")
			}
			if dir == "/" {
				break
			}
		}
	}
	return limit, source
}

// numberIn returns infinity if the file is missing or says "max".
func numberIn(file string) float64 {
	text, _ := os.ReadFile(file) // a missing file reads as no number
	if n, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
		return n
	}
	return math.Inf(1)
}
