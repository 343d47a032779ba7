package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// workbookFiles holds the files in a workbook's zip archive. Reading them directly tells two things that excelize does not:
// how much memory excelize is about to take, and whether a formula's value is empty or was never saved.
type workbookFiles struct {
	files  map[string]*zip.File // by their names in small letters
	sheets map[string]string    // each sheet's file
	shared []richText
	// uncalculated says that the program that wrote the workbook asks for its formulas to be calculated on opening.
	uncalculated bool
	most         int // the most cells that a sheet may span
}

type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (t richText) String() string { return t.Text + strings.Join(t.Runs, "") }

type relationships struct {
	All []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:",attr"`
		Target string `xml:",attr"`
	} `xml:"Relationship"`
}

func openWorkbookFiles(data []byte, limit int64) (*workbookFiles, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	w, left := &workbookFiles{files: map[string]*zip.File{}, sheets: map[string]string{}}, uint64(limit)
	w.most = int(min(mostWorkbookCells, 1<<20+limit/8))
	for _, file := range archive.File {
		if file.UncompressedSize64 > left {
			err := TooLarge("the workbook unpacks to over %d MiB; save the sheet as CSV", limit>>20)
			if limit == mostWorkbookBytes { // which no caller can raise
				err = errors.New(err.Error())
			}
			return nil, err
		}
		left -= file.UncompressedSize64 // the zip reader fails if a file is longer than it declares
		w.files[partName("", file.Name)] = file
	}
	if err := w.findSheets(); err != nil {
		return nil, fmt.Errorf("the workbook cannot be opened (%w); save it again as .xlsx", err)
	}
	return w, nil
}

func partName(folder, target string) string {
	if target = strings.ToLower(strings.ReplaceAll(target, `\`, "/")); path.IsAbs(target) {
		folder = ""
	}
	return path.Join("/", folder, target)
}

func (w *workbookFiles) findSheets() error {
	var (
		root, links relationships
		book        struct {
			Sheets []struct {
				Name string `xml:"name,attr"`
				ID   string `xml:"id,attr"`
			} `xml:"sheets>sheet"`
			Calculation struct {
				OnLoad string `xml:"fullCalcOnLoad,attr"`
			} `xml:"calcPr"`
		}
		shared struct {
			Items []richText `xml:"si"`
		}
	)
	into := func(value any) func(*xml.Decoder) error { return func(d *xml.Decoder) error { return d.Decode(value) } }
	main, err := "/xl/workbook.xml", w.read("/_rels/.rels", into(&root))
	for _, link := range root.All {
		if path.Base(link.Type) == "officeDocument" {
			main = partName("", link.Target)
		}
	}
	folder, name := path.Split(main)
	err = cmp.Or(err, w.read(main, into(&book)), w.read(folder+"_rels/"+name+".rels", into(&links)))
	if w.files["/xl/sharedstrings.xml"] != nil {
		err = cmp.Or(err, w.read("/xl/sharedstrings.xml", into(&shared)))
	}
	targets := map[string]string{}
	for _, link := range links.All {
		targets[link.ID] = partName(folder, link.Target)
	}
	for _, sheet := range book.Sheets {
		w.sheets[sheet.Name] = targets[sheet.ID]
	}
	w.shared = shared.Items
	w.uncalculated, _ = strconv.ParseBool(book.Calculation.OnLoad)
	return err
}

func (w *workbookFiles) read(name string, use func(*xml.Decoder) error) error {
	if w.files[name] == nil {
		return fmt.Errorf("it has no part %q", name)
	}
	content, err := w.files[name].Open()
	if err != nil {
		return err
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return use(decoder)
}

// grid is what a sheet stores. Rows and columns count from 0.
type grid struct {
	values, unsaved []storedCell
	zeros           []int // the places in values of the formulas whose saved value is 0
	calculated      bool  // some formula has another saved value

	hiddenRows    []int
	hiddenColumns [][2]int // each from one column up to, but not including, another

	merges    []image.Rectangle
	rows      int // up to the last value
	cells     int // in each row up to its last value, and in merged ranges
	formatted int // in each row up to its last cell, even an empty one
	bytes     int
}

type storedCell struct {
	row, column int
	value       string
	isText      bool
}

// scan returns what the sheet in the named file stores, and refuses a sheet that is too large.
func (w *workbookFiles) scan(name string) (*grid, error) {
	g := &grid{}
	return g, w.read(name, func(d *xml.Decoder) error {
		for row, column, filled := 0, 0, 0; ; {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				return nil
			}
			switch element, _ := token.(xml.StartElement); element.Name.Local {
			case "row":
				number, _ := strconv.Atoi(attribute(element, "r"))
				row, column, filled = cmp.Or(number, row+1), 0, 0
				if isHidden(element) {
					g.hiddenRows = append(g.hiddenRows, row-1)
				}
			case "col":
				first, _ := strconv.Atoi(attribute(element, "min"))
				if last, _ := strconv.Atoi(attribute(element, "max")); isHidden(element) && len(g.hiddenColumns) < excelize.MaxColumns {
					g.hiddenColumns = append(g.hiddenColumns, [2]int{first - 1, last})
				}
			case "c":
				at, _, _ := excelize.CellNameToCoordinates(attribute(element, "r"))
				at = max(at, column+1)
				g.formatted, column = g.formatted+at-column, at
				var holds bool
				if holds, err = w.scanCell(d, element, g, storedCell{row: row - 1, column: column - 1}); holds {
					g.rows, g.cells, filled = max(g.rows, row), g.cells+column-filled, column
				}
			case "mergeCell":
				err = g.merge(attribute(element, "ref"))
			}
			switch {
			case err != nil:
				return err
			case row < 0 || row == 0 && column > 0 || row > excelize.TotalRows || column > excelize.MaxColumns:
				return fmt.Errorf("it has a cell in row %d and column %d, where there can be none; save it again as .xlsx", row, column)
			case g.cells > w.most && g.cells <= mostWorkbookCells:
				return TooLarge("by row %d it spans over %d cells; delete what is stray, or save it as CSV", row, w.most)
			case g.cells > mostWorkbookCells || g.bytes > mostWorkbookBytes:
				return fmt.Errorf("by row %d it spans over %d cells or %d MiB; delete what is stray, or save it as CSV", row, mostWorkbookCells, mostWorkbookBytes>>20)
			}
		}
	})
}

func isHidden(element xml.StartElement) bool {
	hidden, _ := strconv.ParseBool(attribute(element, "hidden"))
	return hidden
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// scanCell adds a cell to the grid, and reports whether it holds a value or a formula.
func (w *workbookFiles) scanCell(d *xml.Decoder, element xml.StartElement, g *grid, cell storedCell) (bool, error) {
	var c struct {
		Formula *string  `xml:"f"`
		Value   *string  `xml:"v"`
		Inline  richText `xml:"is"`
	}
	err, kind := d.DecodeElement(&c, &element), attribute(element, "t")
	if cell.value, cell.isText = c.Inline.String(), kind == "s" || kind == "inlineStr"; cell.value == "" && c.Value != nil {
		cell.value = *c.Value
	}
	if kind == "s" {
		if k, err := strconv.Atoi(strings.TrimSpace(cell.value)); err == nil && k >= 0 && k < len(w.shared) {
			cell.value = w.shared[k].String()
		}
	}
	switch isEmptyText := c.Value != nil && kind == "str" || cell.isText; {
	case cell.value != "":
		if c.Formula != nil && cell.value == "0" {
			g.zeros = append(g.zeros, len(g.values))
		}
		g.calculated = g.calculated || c.Formula != nil && cell.value != "0"
		g.values, g.bytes = append(g.values, cell), g.bytes+len(cell.value)
	case c.Formula != nil && !isEmptyText:
		g.unsaved = append(g.unsaved, cell)
	}
	return cell.value != "" || c.Formula != nil, err
}

func (g *grid) merge(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	left, top, fromErr := excelize.CellNameToCoordinates(from)
	right, bottom, toErr := excelize.CellNameToCoordinates(cmp.Or(to, from))
	area := image.Rect(left, top, right, bottom)
	area.Min = area.Min.Sub(image.Pt(1, 1))
	if g.merges, g.cells = append(g.merges, area), g.cells+area.Max.X*area.Dy(); g.cells > mostWorkbookCells {
		return fmt.Errorf("with a merged range of %d rows and %d columns it spans over %d cells; unmerge it, or save it as CSV", area.Dy(), area.Dx(), mostWorkbookCells)
	}
	return cmp.Or(fromErr, toErr)
}

// allowCalculation refuses to work out formulas where excelize would take too much memory or time. It loads each sheet that
// the formulas refer to, and goes through that sheet's merged ranges for each cell.
func (w *workbookFiles) allowCalculation(formulas int) error {
	const mostSteps = 100_000_000
	for _, name := range w.sheets {
		if g, err := w.scan(name); err != nil || g.formatted > w.most || len(g.merges)*formulas > mostSteps {
			return errors.New("its formulas have no saved values, and the workbook is too large to work them out; open it and save it")
		}
	}
	return nil
}
