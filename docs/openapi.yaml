openapi: 3.0.3
info:
  title: muster
  version: "1"
  description: >
    Any coordinator answers, with the leader's view. After a 503 or a broken connection, ask again, though the first request
    may have taken effect. A repeated submission makes no second job if it has an Idempotency-Key. A repeated DELETE gets 404,
    which then means that the job is gone. A repeated resume counts its time_limit anew, and resumes a job that has stopped
    again meanwhile. Every other request does nothing more when it is repeated. Later releases may add routes and fields.
security:
  - token: []
paths:
  /v1/jobs:
    get:
      summary: List all jobs, oldest first
      responses:
        "200":
          description: The jobs
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Status"}}}}
        default: {$ref: "#/components/responses/Refusal"}
    post:
      summary: Submit an instance
      description: The parameters are the flags of muster submit, with _ for -.
      parameters: &submission
        - {name: Idempotency-Key, in: header, description: "The same key gives the same job for as long as that is kept, and 409 with another instance or question", schema: {type: string}}
        - {name: name, in: query, schema: {type: string}}
        - {name: priority, in: query, schema: {type: integer}}
        - {$ref: "#/components/parameters/TimeLimit"}
        - {$ref: "#/components/parameters/Until"}
        - {name: notify, in: query, description: "A URL to which the job's status is posted when it ends", schema: {type: string}}
        - {name: gap, in: query, schema: {type: number}}
        - {name: seed, in: query, schema: {type: integer}}
        - {name: method, in: query, schema: {type: string, enum: [auto, paper-bnb]}}
        - {name: initial, in: query, schema: {type: string, enum: [min-element, north-west]}}
        - {name: capacity, in: query, schema: {type: integer}}
        - {name: require, in: query, schema: {type: array, items: {type: string}}}
        - {name: exclude, in: query, schema: {type: array, items: {type: string}}}
        - {name: unit_cost, in: query, schema: {type: boolean}}
        - {name: allow_unassigned, in: query, schema: {type: boolean}}
        - {name: copies, in: query, schema: {type: integer}}
        - {name: max_team, in: query, schema: {type: integer}}
        - {name: budget, in: query, schema: {type: number}}
        - {name: cover, in: query, schema: {type: string, example: 95%}}
        - {name: assign, in: query, schema: {$ref: "#/components/schemas/Goal"}}
        - {name: alternatives, in: query, description: "Refused, like radius=min, since it takes a series of jobs", schema: {type: integer}}
        - {name: target, in: query, description: Stop once it is known whether the objective can be this low, schema: {type: number}}
        - {name: format, in: query, schema: {type: string}}
        - {name: encoding, in: query, schema: {type: string}}
        - {name: sheet, in: query, schema: {type: string}}
        - {name: columns, in: query, schema: {type: string}}
        - {name: ignore, in: query, schema: {type: string}}
        - {name: accept, in: query, schema: {type: string}}
        - {name: radius, in: query, schema: {type: string}}
        - {name: separator, in: query, schema: {type: string}}
        - {name: decimal, in: query, schema: {type: string}}
        - {name: case, in: query, schema: {type: string}}
        - {name: repeats, in: query, schema: {type: string}}
        - {name: transpose, in: query, schema: {type: boolean}}
        - {name: no_header, in: query, schema: {type: boolean}}
        - {name: no_names, in: query, schema: {type: boolean}}
        - {name: read_as, in: query, description: From a client that has read the file itself, schema: {type: string}}
      requestBody: &upload
        description: An instance in any of muster's formats, or a form with it. Either may have Content-Encoding gzip.
        required: true
        content:
          "*/*": {schema: {type: string, format: binary}}
          multipart/form-data:
            schema:
              type: object
              required: [instance]
              properties:
                instance: {type: string, format: binary}
                start: {type: string, format: binary, description: A result whose team to begin with}
                keep: {type: string, format: binary, description: A result or plan to change as little as possible}
                performers: {type: string, format: binary}
                tasks: {type: string, format: binary}
                sites: {type: string, format: binary}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/inspect:
    post:
      summary: Show how a submission would be read, and store nothing
      parameters: *submission
      requestBody: *upload
      responses:
        "200":
          description: What muster inspect --json prints
          content: {application/json: {schema: {$ref: "#/components/schemas/Inspection"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: A job's status
      parameters:
        - {name: wait, in: query, description: "Answer once the job is not active, or after this long (at most 1m)", schema: {type: string, example: 30s}}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      summary: Remove a job; the answer is its last status
      description: A job that is not there gets 404, also if an earlier try of the same request removed it.
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/pause:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Stop a job until it is resumed
      description: A job that has ended gets 409.
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/resume:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Go on with a proof, perhaps under new limits
      description: A cancelled job gets 409. A job whose proof is complete stays as it is.
      parameters: [{$ref: "#/components/parameters/TimeLimit"}, {$ref: "#/components/parameters/Until"}]
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/extend:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: As resume, but a job that has reached its gap or its target, or was cancelled, stays as it is
      parameters: [{$ref: "#/components/parameters/TimeLimit"}, {$ref: "#/components/parameters/Until"}]
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: End a job, and keep its best team
      description: A job that has ended stays as it is.
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/result:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: A job's best result so far
      parameters: [{name: format, in: query, schema: {type: string, enum: [json, txt, csv, xlsx, html, geojson]}}]
      responses:
        "200":
          description: The result
          content: {application/json: {schema: {$ref: "#/components/schemas/Result"}}, "*/*": {}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/instance:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: A job's instance, with the submission's changes
      responses:
        "200":
          description: The instance, as formats.md describes it
          content: {application/json: {schema: {type: object, required: [tasks, performers]}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/question:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: What a job asks of its instance
      responses:
        "200":
          description: Each field is the flag of the same name. Those that were not given are left out
          content: {application/json: {schema: {type: object, required: [allow_unassigned], properties: {allow_unassigned: {type: boolean}, max_team: {type: integer}, budget: {type: number}, cover: {type: number}, keep: {type: array, items: {type: object}}, assign: {type: string}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/pieces:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Have a worker prove a piece of a job's certificate. Pieces and fragments are for muster result --certificate, and their form may change
      requestBody: {required: true, content: {application/octet-stream: {}}}
      responses:
        "200":
          description: Within 2 s. Without a fragment, post the same piece again; one that is not asked about for 30 s is dropped
          content: {application/json: {schema: {type: object, required: [threads], properties: {threads: {type: integer, description: Of all workers}, fragment: {type: string, format: byte, description: Gzipped}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/view:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: A job's result as a piece of HTML for the dashboard; its markup may change
      parameters: [{name: width, in: query, description: Of its drawings in pixels, schema: {type: integer}}]
      responses:
        "200":
          description: The piece
          content: {text/html: {}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/scale:
    get:
      summary: How many workers the queue and the certificates being made can use. The monitor token will do
      parameters: [{name: threads, in: query, description: "Of one worker; by default, the live workers' average", schema: {type: integer, minimum: 0, maximum: 65535}}]
      responses:
        "200":
          description: 0 only if no job is queued or running, and this leader was sent no piece of a certificate in the last 30 s
          content: {application/json: {schema: {type: object, required: [desired_workers], properties: {desired_workers: {type: integer}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /metrics:
    get:
      summary: Prometheus metrics. The monitor token will do
      responses:
        "200":
          description: The cluster's metrics, and this coordinator's own
          content: {text/plain: {}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/cluster:
    get:
      summary: The coordinators and the live workers
      responses:
        "200":
          description: The cluster
          content: {application/json: {schema: {$ref: "#/components/schemas/Cluster"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/backup:
    get:
      summary: All jobs with their proofs so far
      responses:
        "200":
          description: A backup
          content: {application/gzip: {}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/restore:
    post:
      summary: Add the jobs of a backup that the cluster lacks
      requestBody: {required: true, content: {application/gzip: {}}}
      responses:
        "200":
          description: How many jobs were added, and how many were there already
          content: {application/json: {schema: {type: object, properties: {restored: {type: integer}, kept: {type: integer}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/peer:
    get:
      summary: This coordinator's own state, for a peer that starts on an empty folder
      responses:
        "200":
          description: Whether its log has a history, whether it has just committed an entry as the leader, and the newest format that it reads
          content: {application/json: {schema: {type: object, properties: {history: {type: boolean}, committed: {type: boolean}, format: {type: integer}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /healthz:
    get:
      summary: Whether the process runs; it does not depend on the others
      security: []
      responses:
        "200": {$ref: "#/components/responses/OK"}
  /readyz:
    get:
      summary: Whether this coordinator knows a leader and has caught up
      security: []
      responses:
        "200": {$ref: "#/components/responses/OK"}
        default: {$ref: "#/components/responses/Refusal"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "Needed if the coordinators have one: theirs, or a role's as operations.md lists them"}
  parameters:
    ID: {name: id, in: path, required: true, schema: {type: string}}
    TimeLimit: {name: time_limit, in: query, description: Running time from now, schema: {type: string, example: 2h}}
    Until: {name: until, in: query, description: A deadline by the clock, schema: {type: string, format: date-time}}
  responses:
    OK:
      description: It holds
      content: {application/json: {schema: {type: object, properties: {ok: {type: boolean}}}}}
    Status:
      description: The job's status
      content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
    Refusal:
      description: >
        400 bad input, 401 no or a wrong token, 403 a valid token whose role may not do this, a host that may not be notified, or a
        foreign Origin or Host, 404 no such job, 409 it does not fit the job, 413 too large, 429 the queue is full, 500 a fault of the
        coordinator, 503 no leader at the moment, or a submission that must wait until every coordinator is upgraded.
      content: {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}}}}}
  schemas:
    Proved: {type: string, enum: [optimal, feasible, infeasible, unknown]}
    StopReason: {type: string, enum: [proved, time_limit, gap, interrupted, heuristic, running]}
    Minimised: {type: string, enum: [cost, undone, radius], description: What the objective and the bound measure}
    Goal: {type: string, enum: [nearest, preferred, balanced, any]}
    Names: {type: array, items: {type: string}}
    Units: {type: object, additionalProperties: {type: integer}}
    Status:
      type: object
      required: [id, name, state, objective, lower_bound, explored, open, workers, nodes, seconds, status, stop_reason, priority, submitted]
      properties:
        id: {type: string}
        name: {type: string}
        state: {type: string, enum: [queued, running, paused, done, cancelled, failed]}
        objective: {type: number, nullable: true}
        lower_bound: {type: number}
        explored: {type: number, minimum: 0, maximum: 1, description: The closed share of the tree}
        open: {type: integer, description: Subtrees that are not closed}
        workers: {type: integer, description: Those that hold a subtree of it}
        nodes: {type: integer}
        seconds: {type: number, description: Running time}
        note: {type: string, description: "Why it waits, or how it ended"}
        notice: {type: string, description: "If it has a URL to notify: pending, sent, or failed: and why"}
        notice_error: {type: string, description: "While a pending notice is being retried: why the last try failed"}
        read_as: {type: string, description: How its file was understood}
        status: {$ref: "#/components/schemas/Proved"}
        stop_reason: {$ref: "#/components/schemas/StopReason"}
        minimised: {$ref: "#/components/schemas/Minimised"}
        priority: {type: integer}
        time_limit: {type: number, description: Seconds of running time in all}
        until: {type: string, format: date-time}
        submitted: {type: string, format: date-time}
    Result:
      type: object
      required: [status, stop_reason, objective, lower_bound, team, stats]
      properties:
        status: {$ref: "#/components/schemas/Proved"}
        stop_reason: {$ref: "#/components/schemas/StopReason"}
        objective: {type: number, nullable: true}
        lower_bound: {type: number}
        team:
          type: array
          items:
            type: object
            required: [performer, tasks]
            properties:
              performer: {type: string}
              tasks: {$ref: "#/components/schemas/Names"}
              units: {$ref: "#/components/schemas/Units"}
        minimised: {$ref: "#/components/schemas/Minimised"}
        cost: {type: number}
        assignment: {type: object, properties: {goal: {$ref: "#/components/schemas/Goal"}, value: {type: number}, optimal: {type: boolean}}}
        changes:
          type: object
          properties:
            joined: {$ref: "#/components/schemas/Names"}
            left: {$ref: "#/components/schemas/Names"}
            moved: {type: integer}
            fewest: {type: boolean}
        hint: {type: string}
        unassigned: {$ref: "#/components/schemas/Units"}
        shortage: {$ref: "#/components/schemas/Shortage"}
        stats: {type: object, properties: {seconds: {type: number}, nodes: {type: integer}}}
    Inspection:
      type: object
      required: [format, summary, performers, tasks, pairs, first, odd]
      properties:
        format: {type: string}
        summary: {type: string}
        units: {type: string}
        columns:
          type: array
          items: {type: object, properties: {table: {type: string}, header: {type: string}, role: {type: string}}}
        performers: {type: integer}
        tasks: {type: integer}
        pairs: {type: integer}
        first:
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              capacity: {type: integer}
              cost: {type: number}
              required: {type: boolean}
              excluded: {type: boolean}
              can_do: {type: integer}
              tasks: {type: array, items: {type: string}}
        odd: {type: array, items: {type: string}}
    Shortage:
      type: object
      required: [tasks, performers, need, capacity]
      properties:
        tasks: {$ref: "#/components/schemas/Names"}
        performers: {$ref: "#/components/schemas/Names"}
        need: {type: integer}
        capacity: {type: integer}
        parts: {type: array, items: {$ref: "#/components/schemas/Shortage"}}
    Cluster:
      type: object
      required: [leader, coordinators, workers]
      properties:
        leader: {type: string}
        desired_workers: {type: integer}
        expired_leases: {type: integer}
        coordinators:
          type: array
          items: {type: object, properties: {address: {type: string}, leader: {type: boolean}, reachable: {type: boolean}}}
        workers:
          type: array
          items:
            type: object
            properties:
              id: {type: string}
              threads: {type: integer}
              busy: {type: number, description: The share of its threads at work}
              leases: {type: integer}
              nodes: {type: integer}
              closed: {type: integer, description: Subtrees that it searched to their end}
              teams_found: {type: integer}
              teams_received: {type: integer, description: Broadcasts of others that bettered its team}
