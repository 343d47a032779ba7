package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/problem"
)

const (
	withUnusedCost = "name,tasks,Palkka\nAda,a;b,900\nBen,a,200\nCy,b,250\n"
	aboutCost      = "--columns cost=Palkka"
)

func TestAnAssumptionStandsBesideEveryAnswer(t *testing.T) {
	t.Parallel()
	path, dir := file(t, "crew.csv", withUnusedCost), t.TempDir()
	page, book := filepath.Join(dir, "crew.html"), filepath.Join(dir, "crew.xlsx")
	converting := start(t, "convert", path, "-o", filepath.Join(dir, "crew.json"))
	converting.finish(t, 0)
	shown := map[string]string{
		"solve": muster(t, "solve", path, "--quiet", "-o", page, "-o", book), "the report": contentOf(t, page), "convert": converting.stderr.String(),
		"JSON":    decode[problem.Result](t, muster(t, "solve", path, "--json", "--workers=1")).Assumptions[0].Remedy,
		"inspect": muster(t, "inspect", path), "inspect --json": muster(t, "inspect", path, "--json"), "curve": muster(t, "curve", path, "--quiet"),
		"alternatives": muster(t, "solve", path, "--alternatives=2"), "a greedy method": muster(t, "solve", path, "--method=min-element"),
	}
	if workbook, err := excelize.OpenFile(book); err == nil {
		shown["the workbook"], _ = workbook.GetCellValue("Summary", "B10")
	}
	for where, text := range shown {
		if !strings.Contains(text, aboutCost) || len(shown) != 10 {
			t.Errorf("%s: got %s", where, text)
		}
	}
	strict := start(t, "solve", path, "--strict")
	if strict.finish(t, 1); !strings.Contains(strict.stderr.String(), aboutCost) {
		t.Errorf("--strict said %s", strict.stderr.String())
	}
	if result := decode[problem.Result](t, muster(t, "solve", path, "--strict", "--json", "--columns=cost=Palkka")); *result.Objective != 450 || result.Assumptions != nil {
		t.Errorf("got %+v", result)
	}
}

func TestAFlagThatDoesNotReachIsAnAssumption(t *testing.T) {
	t.Parallel()
	path := file(t, "trips.csv", "site,client,demand,capacity\nA,a,5,9\nB,a,5,9\n")
	for flag, about := range map[string]string{"--copies=2": "--copies does not apply", "--capacity=1": "--capacity changes nothing"} {
		if said := muster(t, "solve", path, "--quiet", flag); !strings.Contains(said, about) {
			t.Errorf("%s: got %s", flag, said)
		}
	}
}

func TestAJobKeepsItsAssumptionsThroughARestart(t *testing.T) {
	t.Parallel()
	c, path, results := startCluster(t, 1), file(t, "crew.csv", withUnusedCost), t.TempDir()+string(os.PathSeparator)
	job := c.run("submit", path)
	c.coordinators[0].kill()
	c.startAll().start("worker")
	table := c.run("submit", filepath.Dir(path), "--wait", "-o", results)
	c.run("result", job, "-o", results+"crew.xlsx")
	if workbook, err := excelize.OpenFile(results + "crew.xlsx"); err != nil {
		t.Error(err)
	} else if cell, _ := workbook.GetCellValue("Team", "F2"); cell != "900" {
		t.Errorf("the workbook has %q for the user's own column", cell)
	}
	for where, text := range map[string]string{
		"status": c.run("status", job), "result": c.run("result", job), "the summary": contentOf(t, results+"summary.csv"), "the file": contentOf(t, results+"crew.json"),
	} {
		if !strings.Contains(text, aboutCost) || !strings.Contains(table, "1 assumption") {
			t.Errorf("%s: got %s after %s", where, text, table)
		}
	}
}
