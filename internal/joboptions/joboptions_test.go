package joboptions

import (
	"net/url"
	"reflect"
	"testing"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/api"
)

// everyOption returns options in which no field is zero. It fails the test if a new field has been left out.
func everyOption(t *testing.T) client.Options {
	o := client.Options{
		Name: "a & b.csv", ReadAs: "a matrix, 100%", Settings: "radius 4km; exclude Priya", Key: "monday", Priority: -3, Notify: "http://127.0.0.1/done?x=1",
		Limits: client.Limits{TimeLimit: 90500 * time.Millisecond, Until: time.Date(2030, 1, 31, 6, 0, 0, 5, time.UTC)},
		Gap:    1e-7, Seed: 1 << 63, Start: []string{"Amara"}, Target: new(0.0), Method: "paper-bnb", Initial: "north-west",
	}
	for _, field := range reflect.VisibleFields(reflect.TypeOf(o)) {
		if reflect.ValueOf(o).FieldByIndex(field.Index).IsZero() {
			t.Fatalf("give %s a value here", field.Name)
		}
	}
	return o
}

func TestEveryOptionReachesTheCoordinator(t *testing.T) {
	sent := everyOption(t)
	query, err := url.ParseQuery(api.OptionParameters(&sent).Encode())
	if err != nil {
		t.Fatal(err)
	}
	got := client.Options{Key: sent.Key, Start: sent.Start, Settings: sent.Settings} // these travel as a header and as parts of the form
	if err := api.OptionParameters(&got).Decode(query); err != nil || !reflect.DeepEqual(got, sent) {
		t.Errorf("sent %+v, and got %+v, %v", sent, got, err)
	}
}

func TestEveryOptionThatTheEngineHasReachesIt(t *testing.T) {
	job := everyOption(t)
	engine := reflect.ValueOf(ForEngine(job))
	for field, want := range reflect.ValueOf(job).Fields() {
		if got := engine.FieldByName(field.Name); got.IsValid() && !reflect.DeepEqual(got.Interface(), want.Interface()) {
			t.Errorf("%s is %v, and not %v", field.Name, got, want)
		}
	}
}

func TestAStepKeepsTheOtherOptionsOfItsSeries(t *testing.T) {
	want := everyOption(t)
	series := want
	series.Gap, series.Start, series.Target = 0.5, []string{"Chen"}, nil
	if got := ForStep(series, ForEngine(want)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
