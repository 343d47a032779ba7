package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	autoscaling "k8s.io/api/autoscaling/v2"
)

// startPrometheus scrapes a cluster as the chart's ServiceMonitor would, but ten times a second, with the chart's alerts
// set to fire sooner. It returns a function that queries Prometheus.
func startPrometheus(c *cluster, objects []any) (query func(string) []float64) {
	rules, _ := json.Marshal(ofKind[custom[map[string]any]](objects)[0].Spec)
	targets, _ := json.Marshal(c.addresses)
	address, token := freeAddress(), strings.TrimSpace(muster(c.T, "token", "--role=monitor", "--token=secret"))
	config := fmt.Sprintf(`{global: {scrape_interval: 100ms, evaluation_interval: 200ms}, rule_files: [%q], scrape_configs: [{job_name: muster,
  authorization: {credentials: %q}, static_configs: [{targets: %s, labels: {namespace: muster, service: muster-peers}}]}]}`,
		file(c.T, "rules.yaml", regexp.MustCompile(`"for":"\w+"`).ReplaceAllString(string(rules), `"for":"1s"`)), token, targets)
	launch(c.T, []string{"prometheus", "--config.file", file(c.T, "config.yaml", config), "--storage.tsdb.path", c.TempDir(), "--web.listen-address", address})
	return func(expression string) (values []float64) {
		answer, err := http.Get("http://" + address + "/api/v1/query?query=" + url.QueryEscape(expression))
		if err != nil {
			return nil
		}
		defer answer.Body.Close()
		body, _ := io.ReadAll(answer.Body)
		for _, match := range regexp.MustCompile(`"value":\[[^,]*,"([^"]*)"`).FindAllSubmatch(body, -1) {
			value, _ := strconv.ParseFloat(string(match[1]), 64)
			values = append(values, value)
		}
		return values
	}
}

func TestARealPrometheusScrapesThroughAnElection(t *testing.T) {
	if !*slow {
		t.Skip("needs -slow")
	}
	t.Parallel()
	needs(t, "prometheus")
	c, objects := newCluster(t, 3), objectsIn(t, render(t, "monitoring.alerts=true,autoscaling.mode=hpa"))
	c.flags = []string{"--token=secret"}
	query := startPrometheus(c.startAll(), objects)
	reaches := func(expression string, want float64) {
		t.Helper()
		eventually(t, fmt.Sprint(expression, " is ", want), func() bool { return slices.Equal(query(expression), []float64{want}) })
	}
	fires := func(alert string) { reaches(`count(ALERTS{alertstate="firing",alertname="Muster`+alert+`"})`, 1) }

	job := c.run("submit", generate(t, endless))
	fires("HasNoWorkers")
	metric, selector := ofKind[autoscaling.HorizontalPodAutoscaler](objects)[0].Spec.Metrics[0].External.Metric, ""
	for label, value := range metric.Selector.MatchLabels {
		selector += fmt.Sprintf("%s=%q,", label, value)
	}
	reaches("count("+metric.Name+")", 3)
	reaches("sum("+metric.Name+"{"+selector+"})", 1)

	c.start("worker", "--threads=1")
	for range 3 {
		nodes := c.underWay(job).Nodes
		reaches(fmt.Sprintf("count(muster_nodes_total >= %d)", nodes), 3)
		leader := c.leader()
		c.coordinators[leader].kill()
		fires("CoordinatorDown")
		c.startCoordinator(leader)
		reaches(fmt.Sprintf("count(muster_nodes_total > %d)", nodes), 3)
	}
	// It is a reset that rate() turns into a spike.
	if resets := query(`resets(muster_nodes_total[1h])`); !slices.Equal(resets, []float64{0, 0, 0}) {
		t.Errorf("the counters were reset %v times", resets)
	}
	c.coordinators[0].kill()
	c.coordinators[1].kill()
	fires("HasNoLeader")
}
