package main

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/api"
)

// pod is a pod's one container, with the environment, arguments and files that a kubelet would give it.
type pod struct {
	*container
	env, args []string
}

func newPod(s *site, name string, spec core.PodSpec, secret map[string][]byte, names ...string) *pod {
	p, c := &pod{container: s.newContainer(names...)}, spec.Containers[0]
	p.env, p.args = commandOf(c, name, name)
	for _, mount := range c.VolumeMounts {
		k := slices.IndexFunc(spec.Volumes, func(v core.Volume) bool { return v.Name == mount.Name && v.Secret != nil })
		if k < 0 {
			p.volume(mount.MountPath)
			continue
		}
		items := spec.Volumes[k].Secret.Items
		for _, item := range items {
			p.write(filepath.Join(mount.MountPath, item.Path), secret[item.Key])
		}
		for key, content := range secret {
			if items == nil {
				p.write(filepath.Join(mount.MountPath, key), content)
			}
		}
	}
	return p
}

func (p *pod) start() *process { return p.run(p.env, p.args...) }

func awaitProbes(s *site, host string, c core.Container) {
	for _, probe := range []*core.Probe{cmp.Or(c.StartupProbe, c.LivenessProbe), c.LivenessProbe, c.ReadinessProbe} {
		port := c.Ports[slices.IndexFunc(c.Ports, func(p core.ContainerPort) bool { return p.Name == probe.HTTPGet.Port.StrVal })].ContainerPort
		url := fmt.Sprintf("%s://%s:%d%s", cmp.Or(probe.HTTPGet.Scheme, core.URISchemeHTTP), host, port, probe.HTTPGet.Path)
		eventually(s.T, url+" answers", func() bool { code, _ := s.get(url, ""); return code == http.StatusOK })
	}
}

// autoscale does what KEDA would, until workers have come and all have gone again.
func autoscale(s *site, url, token string, newWorker func() *process, observe func(workers int)) {
	const most = 3
	var workers []*process
	began := false
	eventually(s.T, "the workers have come and gone", func() bool {
		code, body := s.get(url, token)
		if code != http.StatusOK {
			return false
		}
		desired := min(most, decode[api.Scale](s.T, body).DesiredWorkers)
		for len(workers) < desired {
			workers, began = append(workers, newWorker()), true
		}
		for ; len(workers) > desired; workers = workers[1:] {
			_ = workers[0].Process.Signal(syscall.SIGTERM)
			workers[0].finish(s.T, 0)
		}
		observe(len(workers))
		return began && len(workers) == 0
	})
}

// scaleThroughAJob lets an endless job draw several workers, cancels it, and checks what became of the leases.
func scaleThroughAJob(s *site, url, token string, ask func(...string) string, newWorker func() *process, submit func()) {
	if _, body := s.get(url, token); decode[api.Scale](s.T, body).DesiredWorkers != 0 {
		s.Fatalf("an idle cluster answers %s", body)
	}
	job := strings.TrimSpace(ask("submit", "/endless.json", "--priority=-1"))
	submit()
	cancel := sync.OnceFunc(func() { ask("cancel", job) })
	autoscale(s, url, token, newWorker, func(workers int) {
		if workers >= 2 && decode[client.Status](s.T, ask("status", job, "--json")).Workers >= 2 {
			cancel()
		}
	})
	if cluster := decode[api.Cluster](s.T, ask("cluster", "--json")); cluster.ExpiredLeases != 0 || len(cluster.Coordinators) != 3 {
		s.Errorf("got %+v", cluster)
	}
}

func runKubernetes(s *site, objects []any, secret map[string][]byte) {
	set, trigger := ofKind[apps.StatefulSet](objects)[0], ofKind[scaledObject](objects)[0].Spec.Triggers[0].Metadata
	services := ofKind[core.Service](objects)
	service := services[slices.IndexFunc(services, func(s *core.Service) bool { return s.Spec.ClusterIP != "None" })].Name
	var coordinators []*pod
	for k := range *set.Spec.Replicas {
		name := fmt.Sprint(set.Name, "-", k)
		coordinators = append(coordinators, newPod(s, name, set.Spec.Template.Spec, secret, name+"."+set.Spec.ServiceName+".muster.svc", service+".muster.svc", name))
	}
	for _, p := range coordinators {
		p.start()
	}
	for k := range coordinators {
		awaitProbes(s, fmt.Sprint(set.Name, "-", k), set.Spec.Template.Spec.Containers[0])
	}
	first, cron, path := coordinators[0], ofKind[batch.CronJob](objects)[0], generate(s.T, hard)
	nightly := newPod(s, "night", cron.Spec.JobTemplate.Spec.Template.Spec, secret)
	instance, _ := os.ReadFile(path)
	nightly.write("/batch/instances/hard.json", instance)
	first.write("/endless.json", []byte(muster(s.T, strings.Fields("gen "+endless)...)))
	var waiting *process
	scaleThroughAJob(s, trigger.URL, string(secret[ofKind[triggerAuthentication](objects)[0].Spec.SecretTargetRef[0].Key]),
		func(args ...string) string { return first.run(first.env, args...).finish(s.T, 0) },
		func() *process {
			name, spec := fmt.Sprint("worker-", s.hosts), ofKind[apps.Deployment](objects)[0].Spec.Template.Spec
			defer awaitProbes(s, name, spec.Containers[0])
			return newPod(s, name, spec, secret, name).start()
		},
		func() { waiting = nightly.start() })
	waiting.finish(s.T, 0)
	result, _ := os.ReadFile(filepath.Join(nightly.root, "batch/results/night/hard.json"))
	sameOptimum(s.T, path, string(result))
}

func TestTheChartRuns(t *testing.T) {
	objects := objectsIn(t, render(t, "autoscaling.mode=keda,batch.enabled=true,batch.claim=c,batch.timeZone=Asia/Tokyo"))
	made := ofKind[core.Secret](objects)
	runKubernetes(newSite(t), objects, made[slices.IndexFunc(made, func(s *core.Secret) bool { return s.Name == "muster" })].Data)
}

func TestThePlainManifestsRun(t *testing.T) {
	var objects []any
	for name := range manifests {
		objects = append(objects, plainManifest(t, name)...)
	}
	runKubernetes(newSite(t), objects, secretsByHand(t)["muster"])
}

func TestTheComposeFileRuns(t *testing.T) {
	s := newSite(t)
	var compose struct {
		Services map[string]struct {
			Command, Volumes []string
			Environment      map[string]string
		}
	}
	if content, _ := os.ReadFile("../../deploy/compose.yaml"); yaml.Unmarshal(content, &compose) != nil {
		t.Fatal("compose.yaml cannot be read")
	}
	files := map[string][]byte{} // of the shared volume
	service := func(name string) *pod {
		p := &pod{container: s.newContainer(name), args: compose.Services[name].Command}
		for key, value := range compose.Services[name].Environment {
			p.env = append(p.env, key+"="+value)
		}
		for _, volume := range compose.Services[name].Volumes {
			p.volume(strings.Split(volume, ":")[1])
		}
		for path, content := range files {
			p.write(path, content)
		}
		return p
	}
	certs := service("certs")
	certs.start().finish(t, 0)
	paths, _ := filepath.Glob(certs.root + "/certs/*")
	for _, path := range paths {
		files[strings.TrimPrefix(path, certs.root)], _ = os.ReadFile(path)
	}
	for _, p := range []*pod{service("one"), service("two"), service("three")} {
		p.start()
	}
	eventually(t, "the cluster is ready", func() bool { code, _ := s.get("https://one:7420/readyz", ""); return code == http.StatusOK })
	user := service("client")
	user.write("/endless.json", []byte(muster(t, strings.Fields("gen "+endless)...)))
	var waiting *process
	scaleThroughAJob(s, "https://one:7420/v1/scale", string(files["/certs/monitor-token"]),
		func(args ...string) string { return user.run(user.env, args...).finish(t, 0) },
		func() *process { return service("worker").start() },
		func() { waiting = user.run(user.env, "submit", "/examples/on-call.json", "--wait", "--json") })
	sameOptimum(t, example, waiting.finish(t, 0))
}
