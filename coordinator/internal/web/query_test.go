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
