package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/cmd/muster/internal/exit"
)

// network is a bridge in a namespace of its own, with hosts that each have another. Nothing touches the machine's.
type network struct {
	*testing.T
	hub   namespace
	hosts int
}

// namespace is named by the process that keeps it alive.
type namespace int

func (n namespace) wrapper() []string { return []string{"nsenter", "--target", fmt.Sprint(n), "--net"} }

func newNetwork(t *testing.T) *network {
	if out, err := exec.Command("unshare", "--net", "ip", "link", "add", "probe", "type", "bridge").CombinedOutput(); err != nil {
		t.Skipf("needs root, unshare and ip, for network namespaces: %v %s", err, out)
	}
	n := &network{T: t}
	n.hub = n.newNamespace()
	n.ip(n.hub, "link add name bridge0 type bridge", "address add 10.99.0.254/24 dev bridge0", "link set bridge0 up")
	return n
}

func (n *network) newNamespace() namespace {
	keeper := launch(n.T, []string{"unshare", "--net", "cat"})
	eventually(n.T, "the namespace exists", func() bool {
		ours, _ := os.Readlink("/proc/self/ns/net")
		its, _ := os.Readlink(fmt.Sprintf("/proc/%d/ns/net", keeper.Process.Pid))
		return its != "" && its != ours
	})
	n.ip(namespace(keeper.Process.Pid), "link set lo up")
	return namespace(keeper.Process.Pid)
}

func (n *network) ip(in namespace, commands ...string) {
	n.Helper()
	for _, command := range commands {
		launch(n.T, slices.Concat(in.wrapper(), []string{"ip"}, strings.Fields(command))).finish(n.T, 0)
	}
}

// addHost returns a new host and its address. Host k, from 1, hangs on the hub's link "hostk".
func (n *network) addHost() (namespace, string) {
	n.hosts++
	host, link, address := n.newNamespace(), fmt.Sprint("host", n.hosts), fmt.Sprint("10.99.0.", n.hosts)
	n.ip(n.hub, fmt.Sprintf("link add %s type veth peer name eth0 netns %d", link, host), "link set "+link+" master bridge0 up")
	n.ip(host, "address add "+address+"/24 dev eth0", "link set eth0 up")
	return host, address
}

func TestFaultLeaderCutOff(t *testing.T) {
	net, c := newNetwork(t), newCluster(t, 3)
	hosts := []namespace{net.hub}
	for k := range c.addresses {
		host, address := net.addHost()
		hosts, c.addresses[k] = append(hosts, host), address+":7420"
	}
	c.under, c.flags = func(k int) []string { return hosts[k+1].wrapper() }, []string{"--token=secret"}
	c.own = nil // a lease must outlast the workers' move to another coordinator
	play(c.startAll(), func(s *scene) {
		leader := s.leader()
		link := fmt.Sprint("host", leader+1)
		net.ip(net.hub, "link set "+link+" nomaster") // its link stays up, and its packets vanish
		since, all := time.Now(), s.addresses
		s.addresses = slices.Delete(slices.Clone(all), leader, leader+1)
		s.goesOn(since)
		s.addresses = all
		net.ip(net.hub, "link set "+link+" master bridge0")
	})
}

func TestAFullDiskStopsTheCoordinatorAndLosesNothing(t *testing.T) {
	if out, err := exec.Command("unshare", "--mount", "mount", "-t", "tmpfs", "none", t.TempDir()).CombinedOutput(); err != nil {
		t.Skipf("needs root and unshare, for a small disk: %v %s", err, out)
	}
	c := newCluster(t, 1)
	keeper := launch(t, []string{"unshare", "--mount", "sh", "-c", `mount -t tmpfs -o size=300k none "$0" && echo mounted && exec cat`, c.dirs[0]})
	eventually(t, "the disk is mounted", func() bool { return keeper.stdout.String() != "" })
	inside := []string{"nsenter", "--target", fmt.Sprint(keeper.Process.Pid), "--mount"}
	c.under = func(k int) []string { return inside[:len(inside)*(k+1)] }
	job := c.startAll().run("submit", example)
	c.start("submit", generate(t, "--performers 2000 --tasks 4000 --density 0.05"))
	if c.coordinators[0].finish(t, exit.Error); !strings.Contains(c.coordinators[0].stderr.String(), "no space left on device; what it holds is intact") {
		t.Error("the error must name the cause")
	}
	launch(t, append(inside, "mount", "-o", "remount,size=50m", c.dirs[0])).finish(t, 0)
	c.startAll().start("worker")
	c.finishes(job, example)
}
