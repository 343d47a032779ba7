openapi: 3.0.3
info:
  title: muster
  version: "1"
  description: >
    The HTTP API of a muster cluster. glossary.md defines its terms. You can ask any coordinator, and the answer comes from
    the leader. Later releases may add routes and fields.


    After a 503 or a broken connection, repeat the request. The first try may have taken effect, which matters in three cases.
    A repeated submission makes a second job, unless it has an Idempotency-Key. A repeated DELETE gets 404, which then means
    that the job is gone. A repeated resume starts its time_limit again, and resumes the job even if it has stopped since the
    first try. Repeating any other request has no further effect.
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
      description: The parameters are the flags of muster submit, with _ in place of -. For example, --max-team is max_team.
      parameters: &submission
        - {name: Idempotency-Key, in: header, description: "A repeat with the same key returns the same job, until that job is removed. The same key with another instance or question gets 409", schema: {type: string}}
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
        - {name: alternatives, in: query, description: "Always refused, as is radius=min. Each needs a series of jobs, which muster submit --wait can run", schema: {type: integer}}
        - {name: target, in: query, description: Stop the job once it is known whether some team has an objective this low, schema: {type: number}}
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
        - {name: split, in: query, description: "What else divides the names in a list, such as `/,and,ranges`, or `none`", schema: {type: string}}
        - {name: mirror, in: query, schema: {type: string, enum: ["yes", "no"]}}
        - {name: hidden, in: query, schema: {type: string, enum: [read, skip]}}
        - {name: strict, in: query, description: Refuse a file that could only be read under an assumption, schema: {type: boolean}}
        - {name: read_as, in: query, description: "How the file was understood, from a client that has read the file itself. The job's status shows this text", schema: {type: string}}
      requestBody: &upload
        description: An instance in any of muster's formats, or a multipart form with the instance and further files. Either may have Content-Encoding gzip.
        required: true
        content:
          "*/*": {schema: {type: string, format: binary}}
          multipart/form-data:
            schema:
              type: object
              required: [instance]
              properties:
                instance: {type: string, format: binary}
                start: {type: string, format: binary, description: An earlier result. The search begins with its team}
                keep: {type: string, format: binary, description: A result or plan to change as little as possible}
                performers: {type: string, format: binary}
                tasks: {type: string, format: binary}
                sites: {type: string, format: binary}
                about:
                  type: string
                  format: binary
                  description: >
                    JSON from a client that has read the file itself, with any of: settings, a text that the status shows in asked; assumptions, as
                    in a result; and columns for the workbook, each with a header, of_tasks and its cells by name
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
        - {name: wait, in: query, description: "Delay the answer until the job is neither queued nor running, but for no longer than this (at most 1m)", schema: {type: string, example: 30s}}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      summary: Remove a job, and return its last status
      description: The answer is 404 if there is no such job, even if an earlier try of the same request removed it.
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
      summary: Continue a stopped job's search, optionally under new limits
      description: A cancelled job gets 409. A job whose proof is complete stays as it is.
      parameters: [{$ref: "#/components/parameters/TimeLimit"}, {$ref: "#/components/parameters/Until"}]
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/extend:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Give a job more time
      description: This is like resume, except that a job that has reached its gap or its target, or was cancelled, stays as it is.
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
      summary: A job's instance, as changed by the submission's parameters, such as capacity
      responses:
        "200":
          description: The instance, as formats.md describes it
          content: {application/json: {schema: {type: object, required: [tasks, performers]}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/question:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: The question that a job answers, such as a budget or a limit on the team
      responses:
        "200":
          description: Each field holds the flag of the same name. Flags that were not given are left out
          content: {application/json: {schema: {type: object, required: [allow_unassigned], properties: {allow_unassigned: {type: boolean}, max_team: {type: integer}, budget: {type: number}, cover: {type: number}, keep: {type: array, items: {type: object}}, assign: {type: string}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/pieces:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Have a worker prove a piece of a job's certificate
      description: >
        The request is a piece, which is a subtree to prove. The worker returns a fragment of the proof. This route is for
        muster result --certificate, and the form of pieces and fragments may change.
      requestBody: {required: true, content: {application/octet-stream: {}}}
      responses:
        "200":
          description: The answer comes within 2 s. If it has no fragment yet, post the same piece again. A piece that is not posted again for 30 s is dropped
          content: {application/json: {schema: {type: object, required: [threads], properties: {threads: {type: integer, description: The threads of all workers together}, fragment: {type: string, format: byte, description: The gzipped fragment of the proof}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/jobs/{id}/view:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: A job's result as HTML for the dashboard to embed. The markup may change
      parameters: [{name: width, in: query, description: The width of the drawings in pixels, schema: {type: integer}}]
      responses:
        "200":
          description: The HTML
          content: {text/html: {}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/scale:
    get:
      summary: How many workers the active jobs and the certificates being made can use. The monitor token is enough
      parameters: [{name: threads, in: query, description: "The threads of one worker. The default is the average of the live workers", schema: {type: integer, minimum: 0, maximum: 65535}}]
      responses:
        "200":
          description: desired_workers is 0 only if no job is queued or running, and the leader has received no piece of a certificate in the last 30 s
          content: {application/json: {schema: {type: object, required: [desired_workers], properties: {desired_workers: {type: integer}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /metrics:
    get:
      summary: Prometheus metrics. The monitor token is enough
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
      summary: Download a backup of all jobs, with their proofs so far
      responses:
        "200":
          description: A backup
          content: {application/gzip: {}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/restore:
    post:
      summary: Add the jobs of a backup, except those that the cluster already has
      requestBody: {required: true, content: {application/gzip: {}}}
      responses:
        "200":
          description: restored counts the jobs that were added, and kept those that the cluster already had
          content: {application/json: {schema: {type: object, properties: {restored: {type: integer}, kept: {type: integer}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/peer:
    get:
      summary: This coordinator's own state, for another coordinator that is starting with an empty data folder
      responses:
        "200":
          description: >
            history says whether its Raft log holds more than the founding of the cluster. committed says whether it is the leader
            and has just committed an entry. format is the newest version of the stored data that it can read.
          content: {application/json: {schema: {type: object, properties: {history: {type: boolean}, committed: {type: boolean}, format: {type: integer}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /v1/role:
    get:
      summary: The role of the caller's token. Without a token on the cluster, every caller has the role cluster
      responses:
        "200":
          description: The role
          content: {application/json: {schema: {type: object, properties: {role: {type: string, enum: [cluster, submit, read, worker, monitor]}}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /healthz:
    get:
      summary: Whether this process runs. The answer does not depend on other coordinators
      security: []
      responses:
        "200": {$ref: "#/components/responses/OK"}
  /readyz:
    get:
      summary: Whether this coordinator knows a leader and has caught up with the Raft log
      security: []
      responses:
        "200": {$ref: "#/components/responses/OK"}
        default: {$ref: "#/components/responses/Refusal"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "Needed if the coordinators have a token. Send the cluster's own token, or that of a role. operations.md lists the roles"}
  parameters:
    ID: {name: id, in: path, required: true, schema: {type: string}}
    TimeLimit: {name: time_limit, in: query, description: How much running time the job may use from now on, schema: {type: string, example: 2h}}
    Until: {name: until, in: query, description: The date and time at which the job ends even if it has not run, schema: {type: string, format: date-time}}
  responses:
    OK:
      description: The check passed
      content: {application/json: {schema: {type: object, properties: {ok: {type: boolean}}}}}
    Status:
      description: The job's status
      content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
    Refusal:
      description: >
        400: bad input.
        401: the token is missing or wrong.
        403: the token's role may not do this, the notify URL's host is not allowed, or the Origin or Host header names another site.
        404: there is no such job.
        409: the request conflicts with the job, as when pausing one that has ended.
        413: the upload is too large.
        429: the queue is full.
        500: a fault in the coordinator.
        503: there is no leader at the moment, or the submission must wait until every coordinator is upgraded.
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
        explored: {type: number, minimum: 0, maximum: 1, description: The share of the search tree that is finished}
        open: {type: integer, description: How many subtrees are not yet finished}
        workers: {type: integer, description: "How many workers hold a subtree of this job, or improve its team and bound"}
        nodes: {type: integer}
        seconds: {type: number, description: The job's running time so far}
        note: {type: string, description: "Why the job is waiting, or how it ended"}
        activity: {type: string, description: "Only while a running job's proof is out of reach: what its workers are doing"}
        gap_per_minute: {type: number, description: "Only with activity: how fast the gap has fallen over the later half of the running time. 0.002 means from 5.0% to 4.8% in a minute"}
        notice: {type: string, description: "Only for a job with a notify URL. It is 'pending', 'sent', or 'failed: ' followed by the reason"}
        notice_error: {type: string, description: "While a pending notice is being retried: why the last try failed"}
        asked: {type: string, description: "What the job asks, and the flags that changed its instance, in words"}
        priced: {type: boolean, description: "Some performer costs other than 1, so a cost is not a size"}
        size: {type: integer, description: "The members of a priced job's best team, if that is known without its plan"}
        undone: {type: integer, description: "With allow_unassigned: the units that no team can do"}
        geographic: {type: boolean, description: The result can be had as GeoJSON}
        assumed: {type: string, description: "The assumptions under which the job's file was read, one on each line"}
        read_as: {type: string, description: How the job's file was understood}
        status: {$ref: "#/components/schemas/Proved"}
        stop_reason: {$ref: "#/components/schemas/StopReason"}
        minimised: {$ref: "#/components/schemas/Minimised"}
        priority: {type: integer}
        time_limit: {type: number, description: The limit on the job's total running time in seconds}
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
        assumptions: {$ref: "#/components/schemas/Assumptions"}
        unassigned: {$ref: "#/components/schemas/Units"}
        shortage: {$ref: "#/components/schemas/Shortage"}
        stats: {type: object, properties: {seconds: {type: number}, nodes: {type: integer}}}
    Assumptions:
      description: The choices made in reading the file, where another reading would change the answer. Absent if there are none
      type: array
      items:
        type: object
        required: [text]
        properties:
          text: {type: string}
          remedy: {type: string, description: The flags that choose the other reading. Each is also a query parameter}
    Inspection:
      type: object
      required: [format, summary, performers, tasks, pairs, first, odd]
      properties:
        format: {type: string}
        summary: {type: string}
        units: {type: string}
        assumptions: {$ref: "#/components/schemas/Assumptions"}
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
              teams_received: {type: integer, description: How many teams from other workers improved on its best team}
