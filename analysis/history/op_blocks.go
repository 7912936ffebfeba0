package history

// opBlocks holds copies of operations, in blocks that every window of a [Stream] uses again.
type opBlocks struct {
	blocks [][]Op
	// The next copy goes in this block, after the operations that are used, if it fits.
	block, used int
}

// add returns a copy of ops.
func (b *opBlocks) add(ops []Op) []Op {
	for b.block < len(b.blocks) && b.used+len(ops) > len(b.blocks[b.block]) {
		b.block, b.used = b.block+1, 0
	}
	if b.block == len(b.blocks) {
		// Room for several keeps the blocks few when attempts are large.
		const leastOps, leastAttempts = 1 << 12, 8
		b.blocks = append(b.blocks, make([]Op, max(leastOps, leastAttempts*len(ops))))
	}
	from := b.used
	b.used += copy(b.blocks[b.block][from:], ops)
	return b.blocks[b.block][from:b.used:b.used]
}

// rewind frees every copy. Those that are still wanted can be added again first, in
// their old order: each then lands at or before its old place, and overwrites no later one.
func (b *opBlocks) rewind() { b.block, b.used = 0, 0 }
