// The compiler checks this file, so the test server's replies have GitLab's published shape.
import type { MergeRequestSchema } from '@gitbeaker/core';

interface Request {
  readonly number: number;
  readonly state: 'open' | 'draft' | 'merged' | 'closed';
  readonly title: string;
  readonly url: string;
  readonly head: string;
  readonly base: string;
  readonly oid: string;
  readonly landedAs: string | null;
  readonly from: { readonly id: number };
}

const TIME = '2025-01-01T00:00:00.000Z';

export function mergeRequestOf(request: Request, projectId: number): MergeRequestSchema {
  const { number, state } = request;
  const isDraft = state === 'draft';

  return {
    id: 1000 + number,
    iid: number,
    project_id: projectId,
    title: request.title,
    state: isDraft || state === 'open' ? 'opened' : state,
    draft: isDraft,
    work_in_progress: isDraft,
    web_url: request.url,
    source_branch: request.head,
    target_branch: request.base,
    source_project_id: request.from.id,
    target_project_id: projectId,
    sha: request.oid,
    squash: request.landedAs !== null,
    squash_commit_sha: request.landedAs,
    merge_commit_sha: null,
    description: null,
    created_at: TIME,
    updated_at: TIME,
    prepared_at: TIME,
    merged_by: null,
    merged_at: null,
    closed_by: null,
    closed_at: null,
    user_notes_count: 0,
    upvotes: 0,
    downvotes: 0,
    author: { id: 1, name: 'Test', username: 'test', state: 'active', avatar_url: '', web_url: '' },
    assignees: null,
    assignee: null,
    reviewers: null,
    labels: [],
    milestone: null,
    merge_when_pipeline_succeeds: false,
    merge_status: 'unchecked',
    detailed_merge_status: 'unchecked',
    discussion_locked: null,
    should_remove_source_branch: null,
    force_remove_source_branch: false,
    reference: `!${number}`,
    references: { short: `!${number}`, relative: `!${number}`, full: `!${number}` },
    time_stats: {
      time_estimate: 0,
      total_time_spent: 0,
      human_time_estimate: null,
      human_total_time_spent: null,
    },
    task_completion_status: { count: 0, completed_count: 0 },
    has_conflicts: false,
    blocking_discussions_resolved: true,
    approvals_before_merge: null,
  };
}
