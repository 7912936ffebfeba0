package history

import (
	"slices"
	"testing"
)

func TestOpBlocksKeepWhatIsAddedAgainAndStopGrowing(t *testing.T) {
	var blocks opBlocks
	var copies, originals [][]Op
	rng, added := seeded(1), 0
	for round := range 100 {
		for range 50 {
			ops := make([]Op, rng.IntN(1<<rng.IntN(14)))
			for i := range ops {
				ops[i].Value = rng.Uint64()
			}
			copies, originals, added = append(copies, blocks.add(ops)), append(originals, ops), added+len(ops)
		}
		blocks.rewind()
		kept := 0
		for i := range copies {
			if rng.IntN(2) == 0 {
				copies[kept], originals[kept] = blocks.add(copies[i]), originals[i]
				kept++
			}
		}
		if copies, originals = copies[:kept], originals[:kept]; !slices.EqualFunc(copies, originals, slices.Equal) {
			t.Fatalf("round %d overwrote operations that were kept", round)
		}
	}
	if held := len(slices.Concat(blocks.blocks...)); held > added/10 {
		t.Errorf("the blocks have room for %d operations, of %d that were ever added", held, added)
	}
}
