{{- /* Refuses, before anything is applied, what Kubernetes would take in part, or take and break the cluster with. */ -}}
{{- $name := include "muster.name" . }}
{{- if not (regexMatch "^[a-z]([-a-z0-9]*[a-z0-9])?$" $name) }}
  {{- fail (printf "the release's name makes the Service %q, which must begin with a letter and have no dot; choose another" $name) }}
{{- end }}
{{- with lookup "apps/v1" "StatefulSet" .Release.Namespace (printf "%s-coordinator" $name) }}
  {{- /* Its replicas may have been scaled by hand; its peers are what the volumes belong to. */}}
  {{- range (first .spec.template.spec.containers).args }}
    {{- $peers := len (splitList "," .) }}
    {{- if and (hasPrefix "--peers=" .) (ne $peers (int $.Values.coordinator.replicas)) }}
      {{- fail (printf "coordinator.replicas is %d in this release, and an upgrade cannot change it; install another release, and move the jobs with muster backup and restore" $peers) }}
    {{- end }}
  {{- end }}
{{- end }}
