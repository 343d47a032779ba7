package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var slow = flag.Bool("slow", false, "run the slow tests, such as those on a real Kubernetes API server and a real Prometheus")

// controlPlane is etcd, an API server and a controller manager on loopback. There is no node, so pods stay pending.
type controlPlane struct {
	*testing.T
	config string
}

func startControlPlane(t *testing.T) controlPlane {
	needs(t, "etcd", "kube-apiserver", "kube-controller-manager", "kubectl", "helm")
	dir, store, peer, address := t.TempDir(), "http://"+freeAddress(), "http://"+freeAddress(), freeAddress()
	_, port, _ := strings.Cut(address, ":")
	muster(t, "certs", "--dir", dir)
	key, certificate := filepath.Join(dir, "localhost.key"), filepath.Join(dir, "localhost.crt")
	launch(t, []string{"etcd", "--data-dir", t.TempDir(), "--unsafe-no-fsync", "--listen-client-urls", store, "--advertise-client-urls", store,
		"--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer, "--initial-cluster", "default=" + peer})
	launch(t, []string{"kube-apiserver", "--etcd-servers", store, "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1", "--secure-port", port,
		"--endpoint-reconciler-type=none", "--tls-cert-file", certificate, "--tls-private-key-file", key, "--service-cluster-ip-range=10.96.0.0/24",
		"--service-account-issuer=test", "--service-account-key-file", certificate, "--service-account-signing-key-file", key,
		"--token-auth-file", file(t, "tokens.csv", "secret,admin,1,system:masters\n")})
	p := controlPlane{t, file(t, "config", `{"apiVersion": "v1", "kind": "Config", "current-context": "c",
		"clusters": [{"name": "c", "cluster": {"server": "https://`+address+`", "certificate-authority": "`+filepath.Join(dir, "ca.crt")+`"}}],
		"users": [{"name": "u", "user": {"token": "secret"}}], "contexts": [{"name": "c", "context": {"cluster": "c", "user": "u", "namespace": "muster"}}]}`)}
	eventually(t, "the API server is ready", func() bool { _, err := p.try("kubectl get --raw /readyz"); return err == nil })
	launch(t, []string{"kube-controller-manager", "--kubeconfig", p.config, "--secure-port=0", "--leader-elect=false"})
	return p
}

func (p controlPlane) try(line string, more ...string) (string, error) {
	words := append(strings.Fields(line), more...)
	command := exec.Command(words[0], words[1:]...)
	command.Env = []string{"KUBECONFIG=" + p.config, "HOME=" + filepath.Dir(p.config)}
	out, err := command.CombinedOutput()
	return string(out), err
}

func (p controlPlane) run(line string, more ...string) string {
	p.Helper()
	out, err := p.try(line, more...)
	if err != nil || strings.Contains(out, "violate PodSecurity") {
		p.Fatalf("%s: %v: %s", line, err, out)
	}
	return out
}

// EARLIER_CHART names the chart of an earlier release.
func TestTheChartUpgradesOnARealControlPlane(t *testing.T) {
	earlier := os.Getenv("EARLIER_CHART")
	if !*slow || earlier == "" {
		t.Skip("needs -slow and EARLIER_CHART")
	}
	t.Parallel()
	p := startControlPlane(t)
	p.run("kubectl create namespace muster")
	p.run("kubectl label namespace muster pod-security.kubernetes.io/enforce=restricted pod-security.kubernetes.io/warn=restricted")
	admitted := func(component, image string, count int) {
		eventually(t, "the pods of the "+component+" are admitted", func() bool {
			return strings.Count(p.run("kubectl get pods -o jsonpath={..image} -l app.kubernetes.io/component="+component), image) >= count
		})
	}
	credentials := func() string {
		return p.run("kubectl get secret muster -o", `jsonpath={.data.token} {.data.monitor-token} {.data.ca\.crt} {.data.tls\.key}`)
	}
	p.run("helm install muster", earlier)
	admitted("coordinator", "muster:latest", 3)
	before := credentials()
	p.run("helm upgrade muster --reuse-values --dry-run=server", chart)
	upgrade := "helm upgrade muster " + chart + " --values " + file(t, "values.yaml", "image: {tag: 20261223}\nbatch: {enabled: true, claim: c}")
	p.run(upgrade)
	p.run("kubectl delete pod muster-coordinator-2") // a rolling update waits for pods that are ready
	admitted("coordinator", "muster:20261223", 1)
	admitted("worker", "muster:20261223", 1)
	secret := func(key string) string {
		return p.run("kubectl get secret muster -o", `go-template={{index .data "`+key+`" | base64decode}}`)
	}
	if credentials() != before || secret("worker-token")+"\n" != muster(t, "token", "--role=worker", "--token", secret("token")) {
		t.Error("the credentials must stay, and gain a worker's token")
	}

	history := p.run("helm history muster")
	if out, err := p.try(upgrade + " --set coordinator.replicas=1"); err == nil || !strings.Contains(out, "backup and restore") || p.run("helm history muster") != history {
		t.Errorf("going from 3 coordinators to 1: %s", out)
	}

	// The last steps of growing a volume.
	p.run("kubectl delete statefulset muster-coordinator --cascade=orphan")
	p.run(upgrade + " --set coordinator.storage=20Gi")
	admitted("coordinator", "muster:", 3)
}
