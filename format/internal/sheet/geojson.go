package sheet

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/internal/text"
)

// Geometry heads the column that holds each feature's place, as WKT.
const Geometry = "geometry"

type feature struct {
	ID, Geometry json.RawMessage
	Properties   map[string]json.RawMessage
}

// FromGeoJSON returns a row for each feature, and a column for each property.
func FromGeoJSON(data []byte, limit int64) (*Sheet, error) {
	const mostProperties = 1000
	// Each item of a list or an object takes dozens of bytes in memory, and may take two in the file.
	if most := 1<<20 + limit/16; int64(bytes.Count(data, []byte(","))) > most {
		return nil, TooLarge("the GeoJSON has over %d values, the most that are read", most)
	}
	var file struct {
		feature
		Features []feature
		CRS      struct {
			Properties struct {
				Name string
				Code json.RawMessage // in files from before GeoJSON 1.0
			}
		}
	}
	err := json.Unmarshal(data, &file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: this is not valid JSON: %w; look for a comment, or a stray or missing comma, quote or bracket", LineAt(data, int(syntax.Offset)), err)
	}
	if file.Geometry != nil {
		file.Features = append(file.Features, file.feature)
	}
	if err != nil || len(file.Features) == 0 {
		return nil, errors.New(`GeoJSON needs a list of "features", each with a "geometry" and perhaps "properties"`)
	}
	system := cmp.Or(file.CRS.Properties.Name, strings.Trim(string(file.CRS.Properties.Code), `"`))
	if err := geometry.CheckSystem(system); err != nil {
		return nil, err
	}
	header, columns, places, areas := []string{Geometry}, map[string]int{Geometry: 0}, make([]string, len(file.Features)), 0
	for k := range file.Features {
		f := &file.Features[k]
		centre, err := geometry.FromGeoJSON(f.Geometry)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", k+1, err)
		}
		if places[k] = fmt.Sprintf("POINT (%v %v)", centre.X, centre.Y); centre.OfArea {
			areas++
		}
		if f.ID != nil && f.Properties["id"] == nil {
			properties := map[string]json.RawMessage{"id": f.ID}
			maps.Copy(properties, f.Properties)
			f.Properties = properties
		}
		for _, key := range slices.Sorted(maps.Keys(f.Properties)) {
			if _, known := columns[key]; !known {
				columns[key], header = len(header), append(header, key)
			}
		}
		if len(header) > mostProperties {
			return nil, fmt.Errorf("by feature %d there are over %d different properties; keep those that are needed", k+1, mostProperties)
		}
	}
	s := &Sheet{Features: true, System: system, Rows: func(yield func(Row) bool) {
		row := Row{1, slices.Clone(header), make([]string, len(header))}
		for k := 0; yield(row) && k < len(file.Features); k++ {
			clear(row.Cells)
			clear(row.Exact)
			for key, value := range file.Features[k].Properties {
				row.Cells[columns[key]], row.Exact[columns[key]] = property(value)
			}
			row.Number, row.Cells[0] = k+2, places[k]
		}
	}}
	if areas > 0 {
		s.Note = text.Count(areas, "polygon") + " by the centroid"
	}
	return s, nil
}

func property(value json.RawMessage) (cell, exact string) {
	if json.Unmarshal(value, &cell) == nil { // text, or null
		return Trim(cell), ""
	}
	if bytes.ContainsAny(value[:1], "-0123456789") {
		exact = string(value)
	}
	return string(value), exact
}
