package bounded

import "slices"

// Queue holds items in order, and keeps their costs in its Budget. Its zero value is empty, with a limit of 0.
type Queue[T any] struct {
	Budget
	entries []entry[T]
}

type entry[T any] struct {
	item T
	cost int
}

// NewQueue returns an empty queue with a limit in bytes.
func NewQueue[T any](limit int) Queue[T] { return Queue[T]{Budget: Budget{Limit: limit}} }

// Len returns how many items it holds.
func (q *Queue[T]) Len() int { return len(q.entries) }

// Empty reports whether it holds none.
func (q *Queue[T]) Empty() bool { return len(q.entries) == 0 }

// At returns item i, counted from the oldest.
func (q *Queue[T]) At(i int) T { return q.entries[i].item }

// First returns the oldest item.
func (q *Queue[T]) First() T { return q.At(0) }

// Last returns the newest item.
func (q *Queue[T]) Last() T { return q.At(q.Len() - 1) }

// All yields the items from the oldest.
func (q *Queue[T]) All(yield func(T) bool) {
	for _, e := range q.entries {
		if !yield(e.item) {
			return
		}
	}
}

// Push adds an item at the end, whether or not it fits.
func (q *Queue[T]) Push(item T, cost int) {
	q.entries = append(q.entries, entry[T]{item, cost})
	q.Spend(cost)
}

// Insert adds an item so that it is item i.
func (q *Queue[T]) Insert(i int, item T, cost int) {
	q.entries = slices.Insert(q.entries, i, entry[T]{item, cost})
	q.Spend(cost)
}

// Grow adds to the cost of item i, or with a negative n takes from it.
func (q *Queue[T]) Grow(i, n int) {
	q.entries[i].cost += n
	q.Spend(n)
}

// GrowLast adds to the cost of the newest item.
func (q *Queue[T]) GrowLast(n int) { q.Grow(q.Len()-1, n) }

// PopFirst removes the oldest item.
func (q *Queue[T]) PopFirst() T { return q.Remove(0) }

// Remove takes out item i. At either end, that takes constant time.
func (q *Queue[T]) Remove(i int) T {
	removed := q.entries[i]
	q.Refund(removed.cost)
	if i == 0 {
		q.entries[0] = entry[T]{} // Let the item be collected.
		q.entries = q.entries[1:]
	} else {
		q.entries = slices.Delete(q.entries, i, i+1)
	}
	return removed.item
}

// RemoveIf takes out the items that match, from item `from` on, and returns them in order.
func (q *Queue[T]) RemoveIf(from int, matches func(T) bool) (removed []T) {
	kept := slices.DeleteFunc(q.entries[from:], func(e entry[T]) bool {
		if !matches(e.item) {
			return false
		}
		removed = append(removed, e.item)
		q.Refund(e.cost)
		return true
	})
	q.entries = q.entries[:from+len(kept)]
	return removed
}
