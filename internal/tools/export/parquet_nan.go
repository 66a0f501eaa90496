package export

import (
	"math"

	"github.com/parquet-go/parquet-go"
)

// The library leaves NaN out of a page's least and greatest values, unless the page has nothing else. It then gives
// NaN for both, and no later page of the row group can replace that, since nothing compares with NaN. A query engine
// that trusts the statistics would skip rows that match. These types make such a page report no bounds.

// floatType is FLOAT or DOUBLE, with NaN kept out of the statistics.
type floatType struct{ parquet.Type }

func (t floatType) NewColumnBuffer(column, values int) parquet.ColumnBuffer {
	return floatBuffer{t.Type.NewColumnBuffer(column, values)}
}

type floatBuffer struct{ parquet.ColumnBuffer }

func (b floatBuffer) Page() parquet.Page { return floatPage{b.ColumnBuffer.Page()} }

type floatPage struct{ parquet.Page }

func (p floatPage) Bounds() (least, greatest parquet.Value, ok bool) {
	least, greatest, ok = p.Page.Bounds()
	if !ok || isNaN(least) || isNaN(greatest) {
		return parquet.Value{}, parquet.Value{}, false
	}
	return least, greatest, true
}

func isNaN(v parquet.Value) bool {
	if v.Kind() == parquet.Float {
		return math.IsNaN(float64(v.Float()))
	}
	return math.IsNaN(v.Double())
}
