package export

import (
	"reflect"
	"unsafe"

	"github.com/parquet-go/parquet-go"
)

// levelField is where a parquet.Value keeps its definition level.
var levelField, _ = reflect.TypeFor[parquet.Value]().FieldByName("definitionLevel")

// levelInPlace says that the library's layout is the one that setPresent knows.
var levelInPlace = levelField.Type == reflect.TypeFor[byte]()

// setPresent gives a value the definition level 1. It needs levelInPlace.
func setPresent(v *parquet.Value) { *(*byte)(unsafe.Add(unsafe.Pointer(v), levelField.Offset)) = 1 }

// markPresent gives each value that is not null the definition level 1, as an
// optional column needs. Value.Level does that by copying, at 18 ns a value, which
// would be half of an export's time; so it is used only if the library's layout changes.
func markPresent(values []parquet.Value) {
	for i := range values {
		v := &values[i]
		switch {
		case v.IsNull(): // Its level stays 0.
		case levelInPlace:
			setPresent(v)
		default:
			*v = v.Level(0, 1, 0)
		}
	}
}
