package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/protocol"
)

var faults = flag.Int("faults", 3, "how many times the leader is struck while a history is recorded")

type jobCall struct{ key, action string }

// step is what a cluster without workers does with a call: the job's next state, which is "" if there is no job, and the answer.
func step(state, action string) (next, answer string) {
	switch {
	case action == "submit":
		state = cmp.Or(state, "queued")
	case state == "":
		return "", "404"
	case action == "delete":
		return "", state
	case action == "cancel":
		state = "cancelled"
	case action != "status" && state == "cancelled":
		return state, "409"
	case action != "status":
		state = map[string]string{"pause": "paused", "resume": "queued"}[action]
	}
	return state, state
}

// A call without an answer may take effect at any later time, or never.
var jobModel = porcupine.Model{
	Init: func() any { return "" },
	Step: func(state, call, got any) (bool, any) {
		next, answer := step(state.(string), call.(jobCall).action)
		return got == "" || got == answer, next
	},
	Partition: func(history []porcupine.Operation) (parts [][]porcupine.Operation) {
		byKey := map[string][]porcupine.Operation{}
		for _, op := range history {
			byKey[op.Input.(jobCall).key] = append(byKey[op.Input.(jobCall).key], op)
		}
		return slices.Collect(maps.Values(byKey))
	},
}

// send makes one attempt, and returns "" if its outcome is not known.
func (c jobCall) send(caller *http.Client, address string) string {
	method, path := http.MethodPost, "/"+protocol.JobID(c.key)
	switch c.action {
	case "submit":
		path = ""
	case "status":
		method = http.MethodGet
	case "delete":
		method = http.MethodDelete
	default:
		path += "/" + c.action
	}
	request, _ := http.NewRequest(method, "http://"+address+"/v1/jobs"+path, strings.NewReader("p ds 1 0"))
	request.Header.Set("Authorization", "Bearer secret")
	request.Header.Set(api.KeyHeader, c.key)
	answer, err := caller.Do(request)
	if err != nil {
		return ""
	}
	defer answer.Body.Close()
	var status client.Status
	if _ = json.NewDecoder(answer.Body).Decode(&status); answer.StatusCode != http.StatusOK && answer.StatusCode != http.StatusServiceUnavailable {
		return fmt.Sprint(answer.StatusCode)
	}
	return status.State
}

func TestAHistoryOfCallsIsLinearizable(t *testing.T) {
	t.Parallel()
	s, c := &site{network: newNetwork(t), names: map[string][]string{}}, newCluster(t, 3)
	hosts, ips := []namespace{s.hub}, []string{}
	for k := range c.addresses {
		host, ip := s.addHost()
		hosts, ips, c.addresses[k], s.names[ip] = append(hosts, host), append(ips, ip), ip+":7420", []string{ip}
	}
	c.under, c.flags = func(k int) []string { return hosts[k+1].wrapper() }, []string{"--token=secret"}
	c.startAll()

	var (
		mu       sync.Mutex
		history  []porcupine.Operation
		answered = map[string]int{} // by coordinator
		clients  sync.WaitGroup
	)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	start, caller := time.Now(), &http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{DialContext: s.dial, DisableKeepAlives: true}}
	for id := range 6 {
		clients.Go(func() {
			for address := c.addresses[id%3]; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
				// The jobs change with time, which keeps the calls without an answer few for each.
				call := jobCall{fmt.Sprint(time.Since(start)/time.Second, rand.IntN(3)), strings.Fields("submit submit status status status pause resume cancel delete")[rand.IntN(9)]}
				op := porcupine.Operation{ClientId: id, Input: call, Call: int64(time.Since(start))}
				op.Output, op.Return = call.send(caller, address), math.MaxInt64
				mu.Lock()
				if op.Output != "" {
					op.Return, answered[address] = int64(time.Since(start)), answered[address]+1
				}
				if op.Output != "" || call.action != "status" {
					history = append(history, op)
				}
				mu.Unlock()
				if op.Output == "" {
					time.Sleep(300 * time.Millisecond)
				}
			}
		})
	}
	serves := func(k int) {
		count := func() int { mu.Lock(); defer mu.Unlock(); return answered[c.addresses[k%3]] }
		before := count()
		eventually(t, "a coordinator answers", func() bool { return count() > before+50 })
	}
	for round := range *faults {
		k := c.leader()
		routes := func(verb string) {
			s.ip(hosts[k+1], "route "+verb+" blackhole "+ips[(k+1)%3], "route "+verb+" blackhole "+ips[(k+2)%3])
		}
		switch round % 3 {
		case 0:
			c.coordinators[k].kill()
			serves(k + 1)
			c.startCoordinator(k)
		case 1: // from its peers, but not from its clients
			routes("add")
			serves(k + 1)
			routes("delete")
		case 2:
			_ = c.coordinators[k].Process.Signal(syscall.SIGSTOP)
			serves(k + 1)
			_ = c.coordinators[k].Process.Signal(syscall.SIGCONT)
		}
		serves(k)
	}
	stop()
	clients.Wait()
	if t.Logf("%d calls, answered by %v", len(history), answered); !porcupine.CheckOperations(jobModel, history) {
		t.Error("no order of the calls explains their answers")
	}
}
