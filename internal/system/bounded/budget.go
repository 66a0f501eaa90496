// Package bounded is what every queue here shares: items in order, each with a cost
// in bytes, and a limit on their sum. What to do at the limit is left to the queue's owner,
// which may wait, refuse the newest or drop the oldest. Nothing here has a lock. Start with Queue.
package bounded

// Budget is a count of bytes in use, and its limit.
type Budget struct {
	Limit int
	used  int
}

// Used returns how many bytes are in use.
func (b *Budget) Used() int { return b.used }

// Fits reports whether n more bytes would stay within the limit.
func (b *Budget) Fits(n int) bool { return b.used+n <= b.Limit }

// Over reports whether the limit has been passed.
func (b *Budget) Over() bool { return b.used > b.Limit }

// Spend counts n more bytes as in use, even past the limit.
func (b *Budget) Spend(n int) { b.used += n }

// Refund counts n bytes as free again.
func (b *Budget) Refund(n int) { b.used -= n }
