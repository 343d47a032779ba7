// Package jsonfile writes an instance or a result as muster's JSON. Package format reads both. The writers live apart from
// it so that a program that only writes JSON, as the client does, need not link the libraries for spreadsheets.
package jsonfile

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// WriteResult writes a result as JSON.
func WriteResult(w io.Writer, r *problem.Result) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

// WriteInstance writes a valid instance as JSON, one task or performer a line.
// AllowUnassigned and the question are choices made when solving, and are not part of the file.
func WriteInstance(w io.Writer, in *problem.Instance) error {
	out := bufio.NewWriter(w) // keeps its first error for Flush
	taskNames := make([][]byte, len(in.Tasks))
	if out.WriteString("{"); in.Unit != "" {
		fmt.Fprintf(out, "\n  \"unit\": %s,", quote(in.Unit))
	}
	out.WriteString("\n  \"tasks\": [")
	for j, t := range in.Tasks {
		taskNames[j] = quote(t.Name)
		out.WriteString(separator(j, ",") + "\n    ")
		fields := placeFields(t.Place)
		if t.Weight != nil {
			fields = `, "weight": ` + decimal.String(*t.Weight) + fields
		}
		if t.Demand > 1 {
			fields = fmt.Sprintf(`, "demand": %d%s`, t.Demand, fields)
		} else if t.Copies > 1 {
			fields = fmt.Sprintf(`, "copies": %d%s`, t.Copies, fields)
		}
		if fields == "" {
			out.Write(taskNames[j])
		} else {
			fmt.Fprintf(out, `{"name": %s%s}`, taskNames[j], fields)
		}
	}
	out.WriteString("\n  ],\n  \"performers\": [")
	for i, p := range in.Performers {
		if _, err := fmt.Fprintf(out, "%s\n    {\"name\": %s", separator(i, ","), quote(p.Name)); err != nil {
			return err
		}
		if p.Capacity != nil {
			fmt.Fprintf(out, `, "capacity": %d`, *p.Capacity)
		}
		if p.Cost != nil {
			out.WriteString(`, "cost": ` + decimal.String(*p.Cost))
		}
		if p.Required {
			out.WriteString(`, "required": true`)
		}
		if p.Excluded {
			out.WriteString(`, "excluded": true`)
		}
		out.WriteString(placeFields(p.Place) + `, "tasks": [`)
		tasks, distances := in.Reach(i)
		for k, j := range tasks {
			out.WriteString(separator(k, ", "))
			out.Write(taskNames[j])
		}
		out.WriteByte(']')
		writeNumbers(out, "distances", distances)
		writeNumbers(out, "scores", p.Scores)
		out.WriteByte('}')
	}
	out.WriteString("\n  ]\n}\n")
	return out.Flush()
}

func writeNumbers(out *bufio.Writer, field string, numbers []float64) {
	if numbers == nil {
		return
	}
	out.WriteString(`, "` + field + `": [`)
	for k, number := range numbers {
		out.WriteString(separator(k, ", "))
		out.Write(strconv.AppendFloat(out.AvailableBuffer(), number, 'f', -1, 64))
	}
	out.WriteByte(']')
}

func placeFields(p *problem.Place) string {
	switch {
	case p == nil:
		return ""
	case p.Geographic:
		return fmt.Sprintf(`, "lat": %v, "lon": %v`, p.Y, p.X)
	}
	return fmt.Sprintf(`, "x": %v, "y": %v`, p.X, p.Y)
}

func quote(name string) []byte {
	quoted, _ := jsontext.AppendQuote(nil, name) // bytes that are not UTF-8 become U+FFFD
	return quoted
}

// separator returns what goes before item k of a list.
func separator(k int, between string) string {
	if k == 0 {
		return ""
	}
	return between
}
