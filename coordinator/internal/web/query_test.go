package web

import (
	"net/url"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
)

func TestEveryDescribedParameterIsKnown(t *testing.T) {
	spec, err := openapi3.NewLoader().LoadFromFile("../../../docs/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, parameter := range spec.Paths.Find("/v1/jobs").Post.Parameters {
		if _, err := parseSubmission(url.Values{parameter.Value.Name: nil}); err != nil && parameter.Value.In == "query" {
			t.Error(err)
		}
	}
}

func TestColumnsAreTakenAsAdviceWritesThem(t *testing.T) {
	for _, given := range []string{`cost="Fee, net",task=What`, `"cost=Fee, net",task=What`} {
		if sent, err := parseSubmission(url.Values{"columns": {given}}); err != nil || sent.Reading.Columns["cost"] != "Fee, net" || sent.Reading.Columns["task"] != "What" {
			t.Errorf("%s: got %v, %v", given, sent.Reading.Columns, err)
		}
	}
}
