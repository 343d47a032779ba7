apiVersion: v2
name: muster
description: Proves the smallest team that can do all the work, on workers that follow the queue
type: application
version: 0.3.0
kubeVersion: ">=1.27.0-0"
