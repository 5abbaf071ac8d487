/** Why a change to a case or a search plan is refused. @type {Record<string, string>} */
export default {
  // Cases
  "no such case": "este caso não existe",
  "no such item": "este item não existe",
  "no such kind of item": "este tipo de item não existe",
  "no such entry awaits review": "nenhum lançamento assim aguarda revisão",
  "the case is closed": "o caso está encerrado",
  "the case is open": "o caso está aberto",
  "the alert already has an open case": "o alerta já tem um caso aberto",
  "the alert is not attached to this case": "o alerta não está anexado a este caso",
  "the case needs a final classification": "o caso precisa de uma classificação final",
  "the case needs a weather record": "o caso precisa de um registro meteorológico",
  "each person needs a final status": "cada pessoa precisa de uma situação final",
  "each attached alert needs the outcome of its inquiry":
    "cada alerta anexado precisa do resultado da investigação",
  "another area of this case has that name": "outra área deste caso tem esse nome",
  "several units share this area: name this unit's part, such as A1-U2, or give corners":
    "várias unidades dividem esta área: indique a parte desta unidade, como A1-U2, ou informe os vértices",
  // The other console of a pair
  "both consoles opened a case {}, so the backup's is now {}":
    "os dois consoles abriram um caso {0}; o do console reserva agora é {1}",
  "both consoles changed the same part of case {}; check which change stands":
    "os dois consoles alteraram a mesma parte do caso {0}; confira qual alteração prevaleceu",
  "both consoles changed the same part of the accounts; check which change stands":
    "os dois consoles alteraram a mesma conta; confira qual alteração prevaleceu",
  "both consoles changed the same part of the log; check which change stands":
    "os dois consoles revisaram o mesmo lançamento; confira qual revisão prevaleceu",
  "case {} has an alert of {} that this console lacks":
    "o caso {0} tem um alerta de {1} que falta neste console",
  "a change to the other console's cases or accounts cannot be followed: {}":
    "uma alteração nos casos ou nas contas do outro console não pôde ser aplicada: {*0}",
  "cases and accounts are not shared with the other console: {}":
    "os casos e as contas não estão sendo compartilhados com o outro console: {*0}",
  // What a plan needs
  "the plan has no unit's area of this name": "o plano não tem área de unidade com este nome",
  "give the kind of fix, its error, or the craft": "informe o tipo de fixo, seu erro ou o veículo",
  "give the object and the visibility, a sweep width, or a homing height":
    "informe o objeto e a visibilidade, a largura de varredura ou a altura da busca eletrônica",
  "give either this or {}": "informe isto ou {*0}, não os dois",
  "required for an aircraft: the table is for merchant ships":
    "obrigatório para aeronave: a tabela é para navios mercantes",
  "required over land: the table is for merchant ships":
    "obrigatório em terra: a tabela é para navios mercantes",
  "required for an aircraft that is faster than the table goes":
    "obrigatório para uma aeronave mais veloz do que a tabela prevê",
  "required in visibility under 3 NM, where the table ends":
    "obrigatório com visibilidade abaixo de 3 NM, onde a tabela termina",
  "required for the dead-reckoning error": "obrigatório para o erro da navegação estimada",
  "required for a track line": "obrigatório para uma busca longitudinal",
  "for a contour search": "para uma busca de contorno",
  "for the table of sweep widths": "para a tabela de larguras de varredura",
  "for homing": "para a busca eletrônica",
  "for this fix": "para este fixo",
  "with a current or leeway": "com corrente ou abatimento",
  "with a current": "com corrente",
  "with leeway": "com abatimento",
  "must not be above the top": "não deve ficar acima do topo",
  "must be 0 for a line: plan each side as a line of its own":
    "deve ser 0 para uma linha: planeje cada lado como uma linha à parte",
  "must be knots (up to 600), a slash, and hours (up to 72), such as 150/4":
    "deve ser nós (até 600), uma barra e horas (até 72), como 150/4",
  "the line must be from 0.1 to 3000 NM long": "a linha deve ter de 0,1 a 3000 NM",
  "the errors must add up to 0.01 NM or more": "os erros devem somar 0,01 NM ou mais",
  "the area would be over 3000 NM across": "a área teria mais de 3000 NM de lado a lado",
  "the pattern would have over 1000 legs: the effort is far more than the area needs":
    "o padrão teria mais de 1000 pernas: o esforço é muito maior do que a área exige",
  "this one needs a point, not a line": "este exige um ponto, não uma linha",
  "only a parallel sweep or a creeping line is shared among several units":
    "só as rotas paralelas e o pente são divididos entre várias unidades",
  "a unit that homes has no sweep width of its own: plan a visual search apart":
    "uma unidade em busca eletrônica não tem largura de varredura própria: planeje a busca visual à parte",
  "the plan cannot be flown: {}": "o plano não pode ser voado: {*0}",
  "a unit has too little time for even the smallest pattern":
    "uma unidade não tem tempo nem para o menor padrão",
  "a unit has too little time to reach both areas": "uma unidade não tem tempo para chegar às duas áreas",
  "a unit has too little time for whole legs over the length of the line":
    "uma unidade não tem tempo para pernas inteiras ao longo da linha",
  "a unit has too little time for one leg of the area, and needs a plan of its own":
    "uma unidade não tem tempo para uma perna da área, e precisa de um plano próprio",
  // What a plan does not use
  "not used by this plan": "não é usado por este plano",
  "not used without the end of a line": "não é usado sem o fim de uma linha",
  "not used with this kind of fix": "não é usado com este tipo de fixo",
  "not used with a known fix and no distance since it":
    "não é usado com um fixo conhecido e nenhuma distância desde ele",
  "not used over land": "não é usado em terra",
  "not used without the drift that it belongs to": "não é usado sem a deriva a que pertence",
  "not used unless it moves the datum or turns the pattern": "só é usado se desloca o datum ou gira o padrão",
  "not used unless the datums are over four probable errors apart":
    "só é usado se os datums distam mais de quatro erros prováveis",
  "not used, as each unit has its own": "não é usado, pois cada unidade tem o seu",
  "not used with a search factor": "não é usado com um fator de busca",
  "not used for a line or a contour search": "não é usado para uma linha nem para uma busca de contorno",
  "used only for a visual search": "só é usado em busca visual",
  "used only for a visual search at sea": "só é usado em busca visual no mar",
  "used only for an aircraft's visual search at sea": "só é usado em busca visual de aeronave no mar",
  "used only for the table of sweep widths from a ship":
    "só é usado na tabela de larguras de varredura de navios",
  "used only for a contour search": "só é usado em busca de contorno",
};
