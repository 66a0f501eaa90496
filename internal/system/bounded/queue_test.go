package bounded_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestABudgetIsFullAtItsLimitAndOverPastIt(t *testing.T) {
	b := bounded.Budget{Limit: 10}
	b.Spend(7)
	testkit.Equal(t, "3 and 4 more fit", []bool{b.Fits(3), b.Fits(4)}, []bool{true, false})
	b.Spend(3)
	testkit.Equal(t, "over at the limit", b.Over(), false)
	b.Spend(1)
	testkit.Equal(t, "over past it", b.Over(), true)
}

func TestAQueueBehavesAsASliceAndKeepsItsSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	q := bounded.NewQueue[int](1000)
	var items []int
	costs := map[int]int{}
	for item := range 5000 {
		at, cost := random.IntN(len(items)+1), random.IntN(50)
		switch step := random.IntN(12); {
		case step < 5:
			q.Push(item, cost)
			items = append(items, item)
			costs[item] = cost
		case step < 7 || at == len(items):
			q.Insert(at, item, cost)
			items = slices.Insert(items, at, item)
			costs[item] = cost
		case step == 7:
			q.GrowLast(cost)
			costs[q.Last()] += cost
		case step == 8:
			testkit.Equal(t, "the first", q.PopFirst(), items[0])
			items = items[1:]
		case step == 9:
			testkit.Equal(t, "the removed", q.Remove(at), items[at])
			items = slices.Delete(items, at, at+1)
		default:
			matches := func(n int) bool { return n%3 == item%3 }
			for _, removed := range q.RemoveIf(at, matches) {
				testkit.Equal(t, "it matched", matches(removed), true)
				testkit.Equal(t, "it lay in range", slices.Index(items, removed) >= at, true)
				items = slices.DeleteFunc(items, func(n int) bool { return n == removed })
			}
		}
		sum := 0
		for _, n := range items {
			sum += costs[n]
		}
		if held := slices.Collect(q.All); !slices.Equal(held, items) || q.Used() != sum {
			t.Fatalf("after step %d it holds %v at %d bytes, and should hold %v at %d",
				item, held, q.Used(), items, sum)
		}
	}
}
